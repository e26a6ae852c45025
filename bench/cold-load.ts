// Bundled and run in a new process for each measurement. Prints the milliseconds that the extension's state takes to
// find rad and the working copy, and to read every patch and the verified CI of the open ones.
import { join } from 'node:path'
import { isActive } from '../src/model/patch'
import { Runner } from '../src/system/runner'
import { Installation } from '../src/state/installation'
import { autorun } from '../src/system/reactive'
import { Workspace } from '../src/state/workspace'

const started = performance.now()
const log = { debug: () => undefined, info: () => undefined, warn: console.error, error: console.error }
const runner = new Runner(log, process.env)
const workspace = new Workspace({
  ...{ runner, log, dataDir: join(process.env.RAD_HOME, 'bench') },
  installation: new Installation(runner, log, () => ({ rad: '', home: '' })),
  folders: () => [process.cwd()],
  ciSettings: () => ({ trustedNodes: [], stalledAfterMs: Infinity }),
})

autorun(() => {
  const [repository] = workspace.repositories.value
  if (!repository?.updated.value.count) return
  const patches = repository.patches.all.value
  const results = patches
    .filter(isActive)
    .filter((patch) => ['passed', 'failed'].includes(repository.ciOfPatch(patch).state))
  console.log(JSON.stringify({ ms: performance.now() - started, patches: patches.length, results: results.length }))
  runner.dispose()
  process.exit()
})
