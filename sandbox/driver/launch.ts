import { execFileSync } from 'node:child_process'
import { _electron } from '@playwright/test'
import { resolveCliPathFromVSCodeExecutablePath } from '@vscode/test-electron'
import { editorProfile, startCodeServer } from '../editor.ts'
import type { Sandbox } from '../sandbox.ts'
import { launchBrowser } from '../toolchain/browser.ts'
import { vsixPath } from '../toolchain/vsix.ts'
import { Editor } from './editor.ts'

export const viewport = { width: 1440, height: 900 }
export const testSettings = {
  'window.dialogStyle': 'custom',
  'window.menuStyle': 'custom',
  'window.titleBarStyle': 'custom',
  'files.simpleDialog.enable': true,
  'files.autoSave': 'off',
  'workbench.colorTheme': 'Dark Modern',
  'workbench.reduceMotion': 'on',
  // A page takes the keyboard some time after it has opened, which would close a pick list under the pointer.
  'workbench.quickOpen.closeOnFocusLost': false,
  'comments.openView': 'never',
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'git.openRepositoryInParentFolders': 'never',
}

/** Built-in extensions that start by themselves, take the processor for seconds, and have no part in any test. */
const unusedExtensions = [
  ...'emmet npm github github-authentication debug-auto-launch configuration-editing extension-editing'.split(' '),
  ...['json-language-features', 'typescript-language-features'],
].map((name) => `vscode.${name}`)

async function desktop(sandbox: Sandbox, profile, env, executablePath: string, { askForTrust, extensions }) {
  execFileSync(
    resolveCliPathFromVSCodeExecutablePath(executablePath),
    [...profile.flags, ...[vsixPath, ...extensions].flatMap((file) => ['--install-extension', file])],
    { env },
  )
  const flags = [
    ...profile.flags,
    '--no-sandbox',
    '--password-store=basic',
    ...(askForTrust ? [] : ['--disable-workspace-trust']),
  ]
  let app
  sandbox.onClose(() => app?.close())
  return async (path: string) => {
    if (!app?.windows().length) {
      app = await _electron.launch({ executablePath, args: [...flags, path], env })
      return app.firstWindow()
    }
    const opened = app.waitForEvent('window')
    execFileSync(resolveCliPathFromVSCodeExecutablePath(executablePath), [...flags, '--new-window', path], { env })
    return opened
  }
}

async function served(sandbox: Sandbox, profile, env, options) {
  const browser = options.browser ?? (await launchBrowser())
  if (!options.browser) sandbox.onClose(() => browser.close())
  const { url } = await startCodeServer(sandbox, profile, env, options)
  // Else code-server compresses all of the editor's scripts anew for each window.
  const extraHTTPHeaders = { 'accept-encoding': 'identity' }
  const context = await browser.newContext({
    viewport,
    extraHTTPHeaders,
    permissions: ['clipboard-read', 'clipboard-write'],
  })
  sandbox.onClose(() => context.close())
  return async (path: string) => {
    const window = await context.newPage()
    await window.goto(
      `${url}/?${path.endsWith('.code-workspace') ? 'workspace' : 'folder'}=${encodeURIComponent(path)}`,
    )
    return window
  }
}

/** A real VS Code with the packaged extension. Gives a function that opens a window on a folder or a workspace file. */
export async function launch(
  sandbox: Sandbox,
  env,
  settings = {},
  { askForTrust = false, name = 'editor', extensions = [], browser = undefined } = {},
) {
  const profile = editorProfile(sandbox, { ...testSettings, ...settings }, name)
  const editorEnv = { ...env, RAD_PASSPHRASE: undefined, VSCODE_SKIP_BUILTIN_EXTENSIONS: unusedExtensions.join() }
  const executable = process.env.DESKTOP_VSCODE
  const openWindow = await (executable
    ? desktop(sandbox, profile, editorEnv, executable, { askForTrust, extensions })
    : served(sandbox, profile, editorEnv, { askForTrust, extensions, browser }))
  return async (path: string, { showRadicle = true } = {}) => {
    const window = await openWindow(path)
    window.setDefaultTimeout(20_000)
    await window.setViewportSize(viewport)
    // A hand that moves on closes the tooltip that covers its goal. Playwright would wait for it to go first.
    const letThrough = () =>
      window.addStyleTag({
        content:
          '.context-view:has(.monaco-hover), .context-view:has(.monaco-hover) * { pointer-events: none !important }',
      })
    window.on('domcontentloaded', () => letThrough().catch(() => undefined))
    await letThrough()
    const editor = new Editor(window, profile.dataDir)
    if (showRadicle) await editor.ready()
    return editor
  }
}
