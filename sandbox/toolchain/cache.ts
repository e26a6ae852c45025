import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, mkdirSync, openSync } from 'node:fs'
import { getPriority, homedir, setPriority } from 'node:os'
import { join, resolve } from 'node:path'
import { commandLine } from './command-line.ts'

/** Where programs are kept that are too slow to build for each clone. */
export const cache = resolve(
  process.env['RADICLE_PATCHES_CACHE'] ??
    join(process.env['XDG_CACHE_HOME'] ?? join(homedir(), '.cache'), 'radicle-patches'),
)

export const backgroundLog = join(cache, 'build.log')

export interface Manner {
  /** Printing to the log. */
  quiet?: boolean
  /** Quiet, and at low priority. */
  background?: boolean
}

export interface StepOptions extends Manner {
  cwd?: string
  env?: NodeJS.ProcessEnv
}

/** Runs one step of an installation. It ends with this process. */
export async function runStep(
  file: string,
  args: string[],
  { background, quiet = background, ...options }: StepOptions = {},
) {
  mkdirSync(cache, { recursive: true })
  const output = quiet ? openSync(backgroundLog, 'a') : 'inherit'
  const line = commandLine(file, args)
  const child = spawn(line.file, line.args, { ...options, shell: line.shell, stdio: ['ignore', output, output] })
  if (output !== 'inherit') closeSync(output)
  if (background && child.pid !== undefined) setPriority(child.pid, Math.min(19, getPriority() + 10))
  const end = () => child.kill()
  process.on('exit', end)
  const [code] = (await once(child, 'exit').finally(() => process.off('exit', end))) as [number | null]
  if (code === 0) return
  throw new Error(`${file} ${args.slice(0, 2).join(' ')} failed. See ${quiet ? backgroundLog : 'above'} for why.`)
}
