import { hash } from 'node:crypto'
import type { CobKind, CobOf, CobRef } from '../model/cobs/cob'
import { failedWith, Failure, messageOf } from '../model/failure'
import { limits, megabytes } from '../model/limits'
import { pace } from '../system/pace'
import type { Outcome, RunOptions } from '../system/runner'
import { parseCob } from './cob-json'
import { complaintOf, unexpectedOutput, type Rad } from './rad'
import { typeNames } from './storage/signed-refs'

export interface Unshown {
  id: string
  /** `faulty` may be mended by caching it again. `unprintable` is too large for us, or makes rad crash or hang. */
  why: 'missing' | 'faulty' | 'unprintable'
  problem: string
}

/** With no `cob` when its digest is the one already known. `size` is in bytes. */
export type Shown<K extends CobKind> = { id: string; digest: string; size: number; cob?: CobOf<K> } | Unshown

interface Printed {
  /** One for each object, in the order asked. */
  lines: Buffer[]
  /** With what rad printed after those. A `Failure` when it was stopped. */
  ending: Outcome | Failure
}

/** With this set, a crash of rad leaves no report file behind. */
const env = { RUST_BACKTRACE: '0' }
const panicCode = 101
const objectStart = '{'.charCodeAt(0)

/** The cache needs migrating after it was deleted, or rad upgraded. The node does that too, whenever it starts. */
async function migrateIfAsked(rad: Rad, ending: Outcome | Failure): Promise<boolean> {
  if (ending instanceof Failure || ending.code === 0) return false
  if (!/database is out of date|unable to open database file/.test(complaintOf(ending))) return false
  await rad.attempt(['cob', 'migrate'], { timeoutMs: 600_000 })
  return true
}

/** Stops rad at the limit, which holds for one line and, once that is whole, for all of them together. */
async function printOnce(rad: Rad, rid: string, kind: CobKind, names: readonly string[]): Promise<Printed> {
  const lines: Buffer[] = []
  const stop = new AbortController()
  let [rest, restSize, total] = [[] as Buffer[], 0, 0]
  const onOutput = (chunk: Buffer) => {
    for (let at = 0; at < chunk.length && !stop.signal.aborted;) {
      const end = chunk.indexOf(10, at) + 1 || chunk.length
      rest.push(chunk.subarray(at, end))
      restSize += end - at
      at = end
      if (restSize > limits.processOutputBytes) stop.abort()
      else if (chunk[end - 1] === 10 && rest[0]?.[0] === objectStart) {
        lines.push((rest.length === 1 ? rest[0] : Buffer.concat(rest)).subarray(0, -1))
        total += restSize
        ;[rest, restSize] = [[], 0]
        if (total > limits.processOutputBytes) stop.abort()
      }
    }
  }
  const args = ['cob', 'show', '--repo', rid, '--type', typeNames[kind], ...names.flatMap((name) => ['--object', name])]
  const outcome = await rad.attempt(args, { env, onOutput, signal: stop.signal }).catch((error: unknown) => {
    if (failedWith(error, 'timeout') || (stop.signal.aborted && failedWith(error, 'cancelled'))) return error
    throw error
  })
  if (restSize > limits.processOutputBytes)
    return {
      lines,
      ending: new Failure('too-large', `It is over the limit of ${megabytes(limits.processOutputBytes)}.`),
    }
  if (stop.signal.aborted) return { lines, ending: new Failure('cancelled', 'That is enough for one answer.') }
  return { lines, ending: outcome instanceof Failure ? outcome : { ...outcome, stdout: Buffer.concat(rest) } }
}

async function print(rad: Rad, rid: string, kind: CobKind, names: readonly string[]): Promise<Printed> {
  const printed = await printOnce(rad, rid, kind, names)
  return (await migrateIfAsked(rad, printed.ending)) ? printOnce(rad, rid, kind, names) : printed
}

async function failureOf(rad: Rad, ending: Outcome | Failure): Promise<Failure> {
  if (ending instanceof Failure) return ending
  return ending.code === panicCode
    ? new Failure('rejected', `rad crashed. ${complaintOf(ending)}`)
    : rad.failure(ending)
}

function saysMissing(ending: Outcome | Failure): boolean {
  return (
    !(ending instanceof Failure) && ending.code === 1 && /was not found|revspec .* not found/.test(complaintOf(ending))
  )
}

/** Why rad stopped at `id`. Undefined when it is worth asking again. Throws when the fault is not this object's. */
async function blame(rad: Rad, rid: string, kind: CobKind, id: string, ending: Outcome | Failure) {
  const failure = await failureOf(rad, ending)
  const because = (why: Unshown['why']): Unshown => ({ id, why, problem: failure.message })
  if (failure.code === 'cancelled') return undefined
  if (failure.code === 'too-large') return because('unprintable')
  if (saysMissing(ending)) return because('missing')
  if (!(ending instanceof Failure) && ending.code === 0) throw unexpectedOutput(ending.stdout.toString('utf8', 0, 400))
  // A sound rad says that the repository's identity is no patch. Any other would be asked about each object in turn.
  if (
    failure.message.includes('database is locked') ||
    !saysMissing((await print(rad, rid, kind, ['refs/rad/id'])).ending)
  )
    throw failure
  // It may have been killed by chance, or have run out of time over the others.
  const alone = await print(rad, rid, kind, [id])
  if (alone.lines.length > 0) return undefined
  const isRefusal = !(alone.ending instanceof Failure) && alone.ending.code === 1
  const why = saysMissing(alone.ending) ? 'missing' : isRefusal ? 'faulty' : 'unprintable'
  return { id, why, problem: (await failureOf(rad, alone.ending)).message } satisfies Unshown
}

/**
 * Reads patches or issues from rad's cache. rad stops at the first that it cannot print, so the answer may be short:
 * the ids after its last item were not tried.
 */
export async function showCobs<K extends CobKind>(
  rad: Rad,
  rid: string,
  kind: K,
  ids: readonly string[],
  known?: ReadonlyMap<string, string>,
): Promise<Shown<K>[]> {
  const { lines, ending } = await print(rad, rid, kind, ids)
  const shown: Shown<K>[] = []
  const pause = pace()
  for (const [index, id] of ids.entries()) {
    const line = lines[index]
    if (!line) {
      const unshown = await blame(rad, rid, kind, id, ending)
      if (unshown) return [...shown, unshown]
      return index > 0 || ids.length === 1 ? shown : showCobs(rad, rid, kind, ids.slice(0, ids.length >> 1), known)
    }
    try {
      const read = { id, digest: hash('sha1', line, 'base64'), size: line.length }
      shown.push(known?.get(id) === read.digest ? read : { ...read, cob: parseCob(kind, id, line.toString()) })
    } catch (error) {
      shown.push({ id, why: 'faulty', problem: messageOf(error) })
    }
    await pause()
  }
  return shown
}

/**
 * Rebuilds rad's cache from storage, for one object or all, which brings back any that was deleted. Gives rad's reason
 * if it could not. A rebuild of all empties the cache first, and ends at the first object that it chokes on.
 */
export async function repairCache(rad: Rad, rid: string, kind: CobKind, id?: string): Promise<string | undefined> {
  const args = [kind, 'cache', ...(id === undefined ? [] : [id]), '--repo', rid]
  const attempt = () =>
    rad.attempt(args, { env, timeoutMs: id ? 30_000 : 600_000 }).catch((error: unknown) => {
      if (failedWith(error, 'timeout')) return error
      throw error
    })
  let ending = await attempt()
  if (await migrateIfAsked(rad, ending)) ending = await attempt()
  if (!(ending instanceof Failure) && ending.code === 0) return undefined
  const failure = await failureOf(rad, ending)
  if (/database is locked|disk is full|readonly database/.test(failure.message)) throw failure
  return failure.message
}

/** Drops our own ref and the cache's row. Other peers' refs stay. */
export async function deleteCob(rad: Rad, { rid, kind, id }: CobRef, options: RunOptions): Promise<void> {
  await rad.text([kind, 'delete', id, '--repo', rid, '--no-announce'], options)
}
