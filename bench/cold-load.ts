// Bundled and run in a new process for each measurement. Prints the milliseconds that the extension's state takes to
// find rad and the working copy, and to read every patch and the verified CI of the open ones.
import { join } from 'node:path'
import { isActive } from '../src/model/patch'
import { Installation } from '../src/state/installation'
import { Workspace } from '../src/state/workspace'
import { autorun } from '../src/system/reactive'
import { Runner } from '../src/system/runner'
import { Scheduler } from '../src/system/scheduler'

const started = performance.now()
const log = { debug: () => undefined, info: () => undefined, warn: console.error, error: console.error }
const scheduler = new Scheduler()
const runner = new Runner(log, process.env, scheduler)
const workspace = new Workspace({
  ...{ runner, log, scheduler, dataDir: join(process.env.RAD_HOME, 'bench') },
  installation: new Installation(runner, log, () => ({ rad: '', home: '' }), scheduler),
  folders: () => [process.cwd()],
  ciSettings: () => ({ trustedNodes: [], stalledAfterMs: Infinity }),
})

autorun(() => {
  const [repository] = workspace.repositories.value
  if (!repository?.reader.hasRead) return
  const patches = repository.patches.all.value
  const results = patches
    .filter(isActive)
    .filter((patch) => ['passed', 'failed'].includes(repository.ci.ofPatch(patch).state))
  console.log(JSON.stringify({ ms: performance.now() - started, patches: patches.length, results: results.length }))
  runner.dispose()
  process.exit()
})
