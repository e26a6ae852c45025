import { test as base } from '@playwright/test'
import { launch } from '../sandbox/driver/launch.ts'
import { Sandbox } from '../sandbox/sandbox.ts'

export { expect } from '@playwright/test'

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern
  sandbox: async ({}, use) => {
    const sandbox = new Sandbox()
    await use(sandbox)
    await sandbox.close()
  },

  /** Starts the editor on a working copy. `editor.another()` opens a second window of it. */
  start: async ({ sandbox }, use, info) => {
    const editors = []
    await use(async (checkout, settings = {}, options = {}) => {
      const openWindow = await launch(sandbox, options.env ?? checkout.peer.env, settings, options)
      const another = async (path = checkout.path) => {
        editors.push(Object.assign(await openWindow(path), { another }))
        return editors.at(-1)
      }
      return another()
    })
    const editor = editors.findLast(({ window }) => !window.isClosed())
    if (info.status === info.expectedStatus || !editor) return
    await editor.window.screenshot({ path: info.outputPath('window.png') })
    await info.attach('log', { body: editor.log.split('\n').slice(-15).join('\n') })
  },
})
