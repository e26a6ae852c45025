import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { hostOptions } from '../scripts/bundles.ts'

/** Bundles one of `workers/`. Gives a function that runs it in a new process in the working copy, and parses its output. */
export function worker(name, { peer, path }) {
  const outfile = join(peer.sandbox.root, `${name}.cjs`)
  const entryPoints = [join(import.meta.dirname, 'workers', `${name}.ts`)]
  const { alias, define } = hostOptions
  buildSync({ entryPoints, outfile, bundle: true, platform: 'node', alias, define })
  const options = { env: peer.env, cwd: path, timeout: 180_000, encoding: 'utf8' } as const
  return (...args) => JSON.parse(execFileSync(process.execPath, ['--expose-gc', outfile, ...args], options))
}
