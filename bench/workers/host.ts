import { join } from 'node:path'
import { Installation } from '../../src/state/installation'
import type { Repository } from '../../src/state/repository'
import { Workspace } from '../../src/state/workspace'
import { autorun } from '../../src/system/reactive'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'

/** The extension's state on the current folder, with no editor and nothing kept from an earlier run. */
export function startHost() {
  const trace = (line) => process.env.BENCH_TRACE && console.error(performance.now().toFixed(), line.slice(-110))
  const log = { debug: () => undefined, info: trace, warn: console.error, error: console.error }
  const scheduler = new Scheduler()
  const runner = new Runner(log, process.env, scheduler)
  const workspace = new Workspace({
    ...{ runner, log, scheduler, dataDir: join(process.env.RAD_HOME, 'bench', String(process.pid)) },
    installation: new Installation(runner, log, () => ({ rad: '', home: '' }), scheduler),
    folders: () => [process.cwd()],
    ciSettings: () => ({ trustedNodes: [], stalledAfterMs: Infinity }),
  })
  return {
    /** Resolves as soon as the repository has been read and the reactive `check` holds. */
    when: (check: (repository: Repository) => boolean) =>
      new Promise<Repository>((resolve) => {
        const watching = autorun(() => {
          const [repository] = workspace.repositories.value
          if (!repository?.reader.hasRead || !check(repository)) return
          resolve(repository)
          queueMicrotask(() => watching.dispose())
        })
      }),
    finish(result: object) {
      console.log(JSON.stringify(result))
      runner.dispose()
      process.exit()
    },
  }
}
