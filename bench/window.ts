import { globSync, readFileSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { launch } from '../sandbox/driver/launch.ts'
import { packExtension } from '../sandbox/driver/pack-extension.ts'
import { until } from '../sandbox/until.ts'

/** Waits until the machine has been nearly idle for a second, as it is when the baseline is measured. */
export async function quiet() {
  const busyMs = () => cpus().reduce((sum, { times }) => sum + times.user + times.sys, 0)
  await until(
    'a quiet machine',
    async () => {
      const before = busyMs()
      await setTimeout(1000)
      return busyMs() - before < 250
    },
    120_000,
  )
}

let launches = 0

/** A new editor that has finished starting, with the probe in its extension host and our extension not yet active. */
export async function settledWindow(sandbox, checkout) {
  const name = `editor${launches++}`
  const socketPath = join(sandbox.root, `${name}.sock`)
  const openWindow = await launch(
    sandbox,
    { ...checkout.peer.env, PROBE_SOCKET: socketPath },
    {},
    { name, extensions: [packExtension(sandbox, join(import.meta.dirname, 'probe'))] },
  )
  // Activated by its view alone, so that the editor's own start is not measured with it.
  const [manifest] = globSync(join(sandbox.root, name, 'extensions', 'radicle-patches.*', 'package.json'))
  writeFileSync(manifest, JSON.stringify({ ...JSON.parse(readFileSync(manifest, 'utf8')), activationEvents: [] }))
  const editor = await openWindow(checkout.path, { showRadicle: false })
  const probe = (...call) =>
    new Promise((resolve, reject) => {
      request({ socketPath, method: 'POST' }, (response) => resolve(json(response)))
        .on('error', reject)
        .end(JSON.stringify(call))
    })
  await until('the probe', () => probe('heapMb'), 60_000)
  await quiet()
  return {
    editor,
    probe,
    processCount: () => editor.log.match(/ ms\]$/gm).length,
    /** Resolves once watching has begun. `at` then gives the moment at which the sidebar first matched. */
    watchFor: async (pattern) => {
      const watch = await editor.window.evaluateHandle(
        (wanted) => ({
          at: new Promise((resolve) => {
            const sidebar = document.querySelector('.sidebar')
            const observer = new MutationObserver(() => {
              if (!wanted.test(sidebar.textContent)) return
              observer.disconnect()
              resolve(Date.now())
            })
            observer.observe(sidebar, { subtree: true, childList: true, characterData: true })
          }),
        }),
        pattern,
      )
      return { at: () => watch.evaluate(({ at }) => at) }
    },
  }
}
