import { createHash } from 'node:crypto'
import { cpSync, existsSync, mkdtempSync, readFileSync, renameSync, rmSync, statfsSync } from 'node:fs'
import { join } from 'node:path'

/** Names the folder of a run of tests to its workers. The demo and the benchmark have none. */
const variable = 'SANDBOX_TEST_RUN'
const memory = '/dev/shm'
const neededBytes = 2e9

/** rad spends most of a test waiting for its databases to reach the disk. */
function canRunInMemory(): boolean {
  if (process.platform !== 'linux' || !existsSync(memory)) return false
  const { bavail, bsize } = statfsSync(memory)
  return bavail * bsize > neededBytes && !/ \/dev\/shm .*noexec/.test(readFileSync('/proc/mounts', 'utf8'))
}

/** Makes the folder that holds a run's sandboxes and templates. Gives the function that removes it. */
export function beginTestRun(): () => void {
  const folder = mkdtempSync(join(canRunInMemory() ? memory : '/tmp', 'rad-'))
  process.env[variable] = folder
  return () => {
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 })
  }
}

export const testRunFolder = () => process.env[variable]

/** Fills these folders of `root` with `build`, the first time in a run that `key` is asked for, and then by copying. */
export function buildOnce(key: unknown, root: string, folders: readonly string[], build: () => void): void {
  const run = testRunFolder()
  if (run === undefined) {
    build()
    return
  }
  const copy = (from: string, to: string) => {
    for (const name of folders) cpSync(join(from, name), join(to, name), { recursive: true, verbatimSymlinks: true })
  }
  const template = join(run, `template-${createHash('sha1').update(JSON.stringify(key)).digest('hex')}`)
  if (existsSync(template)) {
    copy(template, root)
    return
  }
  build()
  const unfinished = mkdtempSync(`${template}-`)
  copy(root, unfinished)
  try {
    renameSync(unfinished, template)
  } catch (error) {
    // Another worker may have built it meanwhile.
    if (!existsSync(template)) throw error
  }
}
