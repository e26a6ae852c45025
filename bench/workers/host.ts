import { join } from 'node:path'
import { createApp } from '../../src/app/app'
import type { Repository } from '../../src/state/repository'
import { autorun } from '../../src/system/reactive'
import { scriptedUi } from '../../test/support/ui'

const unasked = () => Promise.reject(new Error('The benchmark only reads.'))

/** The app on the current folder, with no editor and nothing kept from an earlier run. */
export function startHost() {
  const trace = (line) => process.env.BENCH_TRACE && console.error(performance.now().toFixed(), line.slice(-110))
  const app = createApp({
    ui: scriptedUi({ askPassphrase: unasked, execute: unasked }),
    log: { debug: () => undefined, info: trace, warn: console.error, error: console.error },
    settings: { get: () => undefined, set: unasked },
    secrets: { get: async () => undefined, store: unasked, delete: unasked },
    env: process.env,
    dataDir: join(process.env.RAD_HOME, 'bench', String(process.pid)),
    folders: () => [process.cwd()],
  })
  return {
    app,
    /** Resolves as soon as the repository has been read and the reactive `check` holds. */
    when: (check: (repository: Repository) => boolean) =>
      new Promise<Repository>((resolve) => {
        const watching = autorun(() => {
          const [repository] = app.workspace.repositories.value
          if (!repository?.reader.hasRead || !check(repository)) return
          resolve(repository)
          queueMicrotask(() => watching.dispose())
        })
      }),
    finish(result: object) {
      console.log(JSON.stringify(result))
      app.dispose()
      process.exit()
    },
  }
}
