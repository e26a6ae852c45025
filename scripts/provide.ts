import { installBrowser } from './browser.ts'
import { installCodeServer } from './code-server.ts'
import { checkPrerequisites } from './prerequisites.ts'
import { buildPrograms, type Program } from './toolchain.ts'

/** Installs what is missing of these programs, and of code-server and the browser that drives it, side by side. */
export async function provideWithEditor(programs: readonly Program[], { release = false } = {}): Promise<void> {
  const editor = !process.env['DESKTOP_VSCODE']
  checkPrerequisites(programs, { editor, release })
  await Promise.all([
    buildPrograms(programs, { build: release ? 'release' : 'quick' }),
    editor && installCodeServer().then(installBrowser),
  ])
}
