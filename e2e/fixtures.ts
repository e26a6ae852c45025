/* eslint-disable no-empty-pattern -- Playwright reads a fixture's needs from its pattern */
import { test as base } from '@playwright/test'
import { launch } from '../sandbox/driver/launch.ts'
import { Workbench } from '../sandbox/driver/workbench.ts'
import { connectedPeers, publish } from '../sandbox/network.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { launchBrowser } from '../sandbox/toolchain/browser.ts'

export { expect } from '@playwright/test'

export async function withSandbox(use) {
  const sandbox = new Sandbox()
  try {
    await use(sandbox)
  } finally {
    await sandbox.close()
  }
}

/** Gives whether the test has failed. */
async function recordFailure(editor, info) {
  if (info.status === info.expectedStatus) return false
  if (!editor || editor.window.isClosed()) return true
  await editor.window.screenshot({ path: info.outputPath('window.png') })
  const said = editor.window.locator('.notification-list-item-message, .quick-input-widget:visible, .monaco-dialog-box')
  console.error('The window said:', await said.allInnerTexts())
  await info.attach('log', { body: editor.log.split('\n').slice(-15).join('\n') })
  return true
}

// What has the scope `worker` is shared between tests. Playwright ends its worker when a test fails, so the next test
// gets all of it anew.
export const test = base.extend({
  sandbox: ({}, use) => withSandbox(use),

  chromium: [
    async ({}, use) => {
      const browser = process.env.DESKTOP_VSCODE ? undefined : await launchBrowser()
      await use(browser)
      await browser?.close()
    },
    { scope: 'worker' },
  ],

  workbench: [
    async ({ chromium }, use) => {
      const workbench = new Workbench()
      try {
        await workbench.start({ browser: chromium })
        await use(workbench)
      } finally {
        await workbench.close()
      }
    },
    { scope: 'worker', timeout: 120_000 },
  ],

  nodes: [({}, use) => withSandbox(async (sandbox) => use(await connectedPeers(sandbox))), { scope: 'worker' }],

  /** A new repository on the two shared nodes. A test that stops a node or changes a policy takes `twoNodes`. */
  network: ({ nodes }, use, info) => use((files) => publish(nodes, files, `sample-${info.testId.slice(-8)}`)),

  /** Shows a working copy in the shared editor. `editor.another()` opens a second window of it. */
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- the editor must leave the sandbox before that is removed
  open: async ({ workbench, sandbox }, use, info) => {
    await use((checkout, settings = {}) => workbench.enter(checkout, settings))
    if (!(await recordFailure(workbench.editor, info))) await workbench.leave()
  },

  /** As `open`, but starts an editor: for a test of starting, or one that needs another PATH, workspace or extension. */
  start: async ({ sandbox, chromium }, use, info) => {
    const editors = []
    await use(async (checkout, settings = {}, options = {}) => {
      const env = options.env ?? checkout.peer.env
      const openWindow = await launch(sandbox, env, settings, { browser: chromium, ...options })
      const another = async (path = checkout.path) => {
        editors.push(Object.assign(await openWindow(path), { another }))
        return editors.at(-1)
      }
      return another()
    })
    await recordFailure(
      editors.findLast(({ window }) => !window.isClosed()),
      info,
    )
  },
})
