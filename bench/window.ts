import { globSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { cpus } from 'node:os'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { setTimeout } from 'node:timers/promises'
import { launch } from '../sandbox/driver/launch.ts'
import { packExtension } from '../sandbox/driver/pack-extension.ts'
import { until } from '../sandbox/until.ts'

const busyMs = () => cpus().reduce((sum, { times }) => sum + times.user + times.sys + times.nice, 0)

async function isQuietFor(ms) {
  const before = busyMs()
  await setTimeout(ms)
  return busyMs() - before < ms / 4
}

/** Something else keeps the machine busy, so there is no waiting for quiet. */
export const isLoaded = await until('a quiet machine', () => isQuietFor(1000), 5000).then(
  () => false,
  () => true,
)

/** Waits until the machine has been nearly idle for a moment, as it is when the baseline is measured. */
export async function quiet(ms = 700) {
  await (isLoaded ? setTimeout(3 * ms) : until('a quiet machine', () => isQuietFor(ms), 120_000))
}

/** Matches a text that has all of these patterns, in any order. */
export const allOf = (...patterns) => new RegExp(`^${patterns.map((pattern) => `(?=.*${pattern})`).join('')}`, 's')

/** Resolves once watching has begun. `at` then gives the moment at which the part's text and row labels first matched. */
async function watchFor(window, pattern, part = '.sidebar') {
  const watch = await window.evaluateHandle(
    ([wanted, selector]) => ({
      at: new Promise((resolve, reject) => {
        const element = document.querySelector(selector)
        const text = () =>
          [element.textContent, ...[...element.querySelectorAll('[role=treeitem]')].map((row) => row.ariaLabel)].join(
            '\n',
          )
        const observer = new MutationObserver(() => {
          if (!wanted.test(text())) return
          observer.disconnect()
          resolve(Date.now())
        })
        observer.observe(element, { subtree: true, childList: true, characterData: true })
        globalThis.setTimeout(
          () => reject(new Error(`Gave up waiting for ${wanted} in: ${text().slice(0, 500)}`)),
          60_000,
        )
      }),
    }),
    [pattern, part],
  )
  return { at: () => watch.evaluate(({ at }) => at) }
}

/** code-server may keep a closed window's host, in case the window returns. */
function endHost(pid) {
  try {
    process.kill(pid, 'SIGKILL')
  } catch {
    // It has ended by itself.
  }
}

/**
 * Starts an editor. Gives a function that ends its last window and opens a new one on some working copies: one that has
 * finished starting, with the probe in a new extension host and our extension not yet active.
 */
export async function benchEditor(sandbox, peer) {
  const socketPath = join(sandbox.root, 'probe.sock')
  const extensions = [packExtension(sandbox, join(import.meta.dirname, 'probe'))]
  const openWindow = await launch(sandbox, { ...peer.env, PROBE_SOCKET: socketPath }, {}, { extensions })
  // Activated by its view alone, so that the editor's own start is not measured with it.
  const [manifest] = globSync(join(sandbox.root, 'editor', 'extensions', 'radicle-patches.*', 'package.json'))
  writeFileSync(manifest, JSON.stringify({ ...JSON.parse(readFileSync(manifest, 'utf8')), activationEvents: [] }))
  const probe = (...call) =>
    new Promise((resolve, reject) => {
      request({ socketPath, method: 'POST', agent: false }, (response) => resolve(json(response)))
        .on('error', reject)
        .end(JSON.stringify(call))
    })
  let [opened, empty, last] = [0, 0, undefined]
  return async function openAnother(...checkouts) {
    await last?.editor.window.close()
    if (last) endHost(last.pid)
    rmSync(socketPath, { force: true })
    // A new workspace each time, since a known one would open with our view showing.
    const workspace = join(sandbox.folder('workspaces'), `${opened++}.code-workspace`)
    writeFileSync(workspace, JSON.stringify({ folders: checkouts.map(({ path }) => ({ path })) }))
    const editor = await openWindow(workspace, { showRadicle: false })
    last = { editor, pid: await until('the probe', () => probe('pid'), 60_000) }
    await quiet(1000)
    // Now and then code-server opens a workspace with none of its folders.
    if ((await probe('folders')) === 0 && ++empty < 10) return openAnother(...checkouts)
    empty = 0
    return {
      editor,
      probe,
      processCount: () => editor.log.match(/ ms\]$/gm).length,
      watchFor: (pattern, part?) => watchFor(editor.window, pattern, part),
    }
  }
}
