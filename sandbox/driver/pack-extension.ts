import { execFileSync } from 'node:child_process'
import { basename, join } from 'node:path'

/** Makes a .vsix of a small extension that is to run beside ours, and gives its path. */
export function packExtension(sandbox, folder) {
  const path = join(sandbox.root, `${basename(folder)}.vsix`)
  const flags = ['--no-dependencies', '--allow-missing-repository', '--allow-star-activation', '--skip-license']
  execFileSync('vsce', ['package', ...flags, '--out', path], { cwd: folder, stdio: 'pipe' })
  return path
}
