import { installBrowser } from '../sandbox/toolchain/browser.ts'
import { installCodeServer } from '../sandbox/toolchain/code-server.ts'
import { buildPrograms, type Program } from '../sandbox/toolchain/programs.ts'
import { checkPrerequisites } from './prerequisites.ts'

/** Installs what is missing of these programs, and of code-server and the browser that drives it, side by side. */
export async function provideWithEditor(programs: readonly Program[], { release = false } = {}): Promise<void> {
  const editor = !process.env['DESKTOP_VSCODE']
  checkPrerequisites(programs, { editor, release })
  await Promise.all([
    buildPrograms(programs, { build: release ? 'release' : 'quick' }),
    editor && installCodeServer().then(installBrowser),
  ])
}
