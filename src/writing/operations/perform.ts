import { Failure, messageOf, type FailureCode } from '../../model/failure'
import { hasBegun, type Operation } from '../../model/operations/operation'
import type { Repository } from '../../state/repository'
import type { WriteQueue } from '../write-queue'
import type { Writer } from '../writer'
import { Running } from './advance'

/** An operation that has been checked whole. Announcing is added as its last step. */
export type Planned = Omit<Operation, 'version' | 'nid' | 'rid' | 'key'>

/**
 * `earlier` is an operation with the same key that was cut off after it had changed something. To return it carries on
 * with it. With nothing returned, there is nothing to do.
 */
export type Plan = (writer: Writer, earlier: Operation | undefined) => Promise<Planned | undefined>

/** A step refuses only after storage has said that it is not done. Any other failure leaves that open. */
const refusals: readonly FailureCode[] = ['invalid', 'moved', 'not-found', 'too-large']

/** Gives whether the operation turned out to be done. */
async function look(running: Running): Promise<boolean> {
  try {
    return await running.look()
  } catch (error) {
    if (!(error instanceof Failure && refusals.includes(error.code))) throw error
    return false
  }
}

/** Brings each saved operation up to date with storage, before anything else is written that could be taken for its. */
async function lookAtAll(queue: WriteQueue, writer: Writer, key?: string): Promise<Operation | undefined> {
  let wanted: Operation | undefined
  for (const saved of await queue.savedFor(writer.repository)) {
    const running = new Running(queue.context, writer, saved)
    if (saved.key === key) {
      await look(running)
      wanted = running.operation
    } else await look(running).catch((error: unknown) => running.save({ problem: messageOf(error) }))
  }
  return wanted
}

async function carryOut(queue: WriteQueue, writer: Writer, operation: Operation, isNew: boolean): Promise<Operation> {
  const running = new Running(queue.context, writer, operation)
  try {
    await running.finish()
  } catch (error) {
    const isDone = await writer
      .refresh()
      .then(() => look(running))
      .catch(() => undefined)
    if (isDone) return running.operation
    // Where storage confirms that nothing came of it, the error is all that there is to say.
    if (isNew && isDone === false && !hasBegun(running.operation)) await queue.context.operations.remove(operation)
    else await running.save({ problem: messageOf(error) })
    throw error
  }
  return running.operation
}

/** The one way to publish: plans with the write lock held, saves the plan, and then does its steps. */
export async function perform(
  queue: WriteQueue,
  repository: Repository,
  key: string,
  plan: Plan,
): Promise<Operation | undefined> {
  return queue.hold(repository, await queue.unlock(repository), async (writer) => {
    const earlier = await lookAtAll(queue, writer, key)
    const planned = await plan(writer, earlier && hasBegun(earlier) ? earlier : undefined)
    if (!planned) return undefined
    const { steps } = planned
    const operation: Operation = {
      ...planned,
      ...{ version: 1, nid: repository.profile.nid, rid: repository.rid, key },
      steps: steps.at(-1)?.type === 'announce' ? steps : [...steps, { type: 'announce' }],
    }
    await queue.context.operations.write(operation).catch((cause: unknown) => {
      const reason = `Nothing was sent, because the editor's storage folder cannot be written: ${messageOf(cause)}`
      throw new Failure('rejected', reason, { cause })
    })
    return carryOut(queue, writer, operation, true)
  })
}

/** Something that a person was shown, and pressed the button for. */
export interface Shown<Facts> {
  key: string
  /** Asks git and storage afresh, and throws unless the facts are those that were shown. */
  confirm: () => Promise<Facts>
  /** Signs commits and runs hooks. That can take minutes, so it holds no lock. What it gives is asked with the lock. */
  prepare: (facts: Facts) => Promise<(writer: Writer, facts: Facts) => Promise<Planned | undefined>>
  /** Amends an earlier try that is carried on with. */
  resume?: (earlier: Operation) => Planned
  signal?: AbortSignal | undefined
}

/** Publishes what was shown, or nothing. If an earlier try has published a part, that try is finished instead. */
export async function performShown<Facts>(
  queue: WriteQueue,
  repository: Repository,
  { key, confirm, prepare, resume = (earlier) => earlier, signal }: Shown<Facts>,
): Promise<Operation | undefined> {
  if ((await queue.savedFor(repository)).some((saved) => saved.key === key)) {
    const finished = await perform(queue, repository, key, (_, earlier) => Promise.resolve(earlier && resume(earlier)))
    if (finished) return finished
  }
  await repository.reader.refresh()
  const plan = await prepare(await confirm())
  return perform(queue, repository, key, async (writer, earlier) => {
    if (earlier) return resume(earlier)
    const facts = await confirm()
    if (signal?.aborted) throw new Failure('cancelled', 'It was cancelled, and nothing was pushed.')
    return plan(writer, facts)
  })
}

/** Finds out which saved operations were cut off. It waits for any window that is running one, and needs no key. */
export async function noticeUnfinished(queue: WriteQueue, repository: Repository): Promise<void> {
  await queue.hold(repository, {}, (writer) => lookAtAll(queue, writer))
}

async function withSaved<T>(queue: WriteQueue, writer: Writer, id: string, use: (saved: Operation) => Promise<T>) {
  const key = (await queue.savedFor(writer.repository)).find((saved) => saved.id === id)?.key
  const saved = key === undefined ? undefined : await lookAtAll(queue, writer, key)
  return saved && use(saved)
}

/** Gives nothing if another window has finished it or given it up. */
export async function finishOperation(queue: WriteQueue, repository: Repository, id: string) {
  return queue.hold(repository, await queue.unlock(repository), (writer) =>
    withSaved(queue, writer, id, (saved) => carryOut(queue, writer, saved, false)),
  )
}

/** Forgets the steps that are left. What was done stays and is announced, and words that were not sent stay drafts. */
export async function giveUpOperation(queue: WriteQueue, repository: Repository, id: string): Promise<void> {
  await queue.hold(repository, {}, async () => {
    const saved = (await queue.savedFor(repository)).find((found) => found.id === id)
    if (!saved) return
    if (hasBegun(saved)) await repository.announcer.noteWrite()
    await queue.context.operations.remove(saved)
  })
}
