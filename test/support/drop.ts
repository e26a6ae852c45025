import { execFileSync } from 'node:child_process'
import { join } from 'node:path'

/** A drop recorded by the real `it`, and what `it topic ls` and `it topic show` printed about it. */
export const dropFixtures = join(import.meta.dirname, '..', 'fixtures', 'it-drop')

export function cloneDrop(sandbox) {
  const path = sandbox.folder('drop')
  const run = (args, input = '') =>
    execFileSync('git', args, { cwd: path, env: sandbox.env, input, encoding: 'utf8', stdio: 'pipe' }).trim()
  run(['clone', join(dropFixtures, 'drop.bundle'), '.'])
  run(['fetch', 'origin', 'refs/it/*:refs/it/*'])
  return { path, run }
}
