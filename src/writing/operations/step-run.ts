import type { Cob, CobKind, CobRef } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import type { Made, Step } from '../../model/operations/operation'
import type { Update } from '../../radicle/update'
import type { Attachments } from '../../saved/attachments'
import type { Writer } from '../writer'

/** What a step works with. A step first asks storage whether it is done, and gives the id of what it made. */
export interface StepRun {
  writer: Writer
  attachments: Attachments
  idOf: (made: Made) => string
  refOf: (cob: { kind: CobKind; id: Made }) => CobRef
  /** A step calls this before it changes anything. It throws when the operation is only being looked at. */
  mustWrite: (how?: { halfDone: boolean }) => void
  /** Saves what the step must know if it is cut off. */
  note: (step: Step) => Promise<void>
}

/** Signs what rad stored and did not get to sign. */
export async function ensureSigned({ writer, mustWrite }: StepRun, ref: CobRef): Promise<void> {
  if (await writer.isSigned(ref)) return
  mustWrite({ halfDone: true })
  await writer.sign(ref)
}

/** Stores the update that `build` makes, once for its token. Gives the entry, or nothing if no update was needed. */
export async function updateOnce(
  run: StepRun,
  ref: CobRef,
  token: string,
  build: (cob: Cob) => Omit<Update, 'token'>,
): Promise<string | undefined> {
  const { writer } = run
  let entry = await writer.find(ref, token)
  if (entry === undefined) {
    const update = build(await writer.current(ref))
    if (update.actions.length > 0) {
      run.mustWrite()
      entry = await writer.update(ref, { ...update, token })
    }
  }
  await ensureSigned(run, ref)
  if (entry === undefined) return undefined
  const cob = await writer.current(ref)
  if (cob.kind === 'patch' && !cob.timeline.includes(entry))
    throw new Failure('rejected', 'The change was stored, but Radicle did not apply it.')
  return entry
}

/**
 * Makes something that can carry no token. `list` gives one's own, `choose` picks this step's from those that are new,
 * and `make` runs rad.
 */
export async function makeOnce(
  run: StepRun,
  step: Extract<Step, { before?: unknown }> & { before?: string[] | undefined },
  how: {
    list: () => Promise<string[]>
    choose: (ids: string[]) => Promise<string | undefined> | string | undefined
    make: () => Promise<unknown>
  },
): Promise<string> {
  const findSince = async (before: readonly string[]) => {
    const known = new Set(before)
    return how.choose((await how.list()).filter((id) => !known.has(id)))
  }
  if (step.before) {
    const found = await findSince(step.before)
    if (found !== undefined) return found
    await run.note({ ...step, before: undefined })
  }
  run.mustWrite()
  const before = await how.list()
  await run.note({ ...step, before })
  return run.writer.store(how.make, () => findSince(before))
}
