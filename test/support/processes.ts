import { spawnSync } from 'node:child_process'

/** A process that has ended but that no parent has collected counts as gone. */
export function isAlive(pid) {
  return /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' }).stdout)
}
