import { idOf, type Operation, type Step, type StepOf } from '../../model/operations/operation'
import { announceNow } from '../../radicle/announce-now'
import type { WriteContext } from '../write-queue'
import type { Writer } from '../writer'
import * as identity from './identity-steps'
import * as jobs from './job-steps'
import * as posts from './post-steps'
import * as pushes from './push-steps'
import * as spam from './spam-steps'
import type { StepRun } from './step-run'

/** Stops a look at the first step that would have to write. */
class NotDone extends Error {
  constructor(readonly halfDone: boolean) {
    super('A step is not done.')
  }
}

async function announce(
  { writer: { repository } }: StepRun,
  step: StepOf<'announce'>,
  isLast: boolean,
): Promise<string> {
  if (step.unlessAt === (repository.refs.heads.get(repository.profile.nid) ?? '')) return ''
  // The announcer keeps a mark of its own until a seed has the writes.
  await (isLast ? repository.announcer.noteWrite() : announceNow(repository.profile, repository.rid))
  return ''
}

function runStep(run: StepRun, step: Step, isLast: boolean): Promise<string> {
  switch (step.type) {
    case 'change':
      return posts.change(run, step)
    case 'comment':
      return posts.comment(run, step)
    case 'review':
      return posts.review(run, step)
    case 'text':
      return posts.text(run, step)
    case 'open-issue':
      return posts.issue(run, step)
    case 'open-patch':
      return pushes.patch(run, step)
    case 'push-revision':
      return pushes.revision(run, step)
    case 'link-branch':
      return pushes.link(run, step)
    case 'push-branch':
      return pushes.branch(run, step)
    case 'add-revision':
      return pushes.addRevision(run, step)
    case 'mark-merged':
      return pushes.markMerged(run, step)
    case 'tidy':
      return pushes.tidy(run, step)
    case 'propose-identity':
      return identity.propose(run, step)
    case 'vote':
      return identity.vote(run, step)
    case 'start-run':
      return jobs.startRun(run, step)
    case 'end-run':
      return jobs.endRun(run, step)
    case 'seed-publicly':
      return identity.seedPublicly(run)
    case 'block':
      return spam.block(run, step)
    case 'clear-notifications':
      return spam.clearNotifications(run, step)
    case 'delete':
      return spam.deleteItem(run, step)
    case 'announce':
      return announce(run, step, isLast)
  }
}

/** A saved operation, while the write lock is held. Whatever it learns is saved before it goes on. */
export class Running {
  constructor(
    private readonly context: WriteContext,
    private readonly writer: Writer,
    public operation: Operation,
  ) {}

  /** Does the steps that are left, and removes the operation and its draft. */
  async finish(): Promise<void> {
    await this.advance(() => undefined)
  }

  /** Only asks storage how far it has come. If announcing is all that is left, it is finished, and this gives true. */
  async look(): Promise<boolean> {
    try {
      await this.advance((how) => {
        throw new NotDone(how?.halfDone ?? false)
      })
      return true
    } catch (error) {
      if (!(error instanceof NotDone)) throw error
      await this.save({ halfDone: error.halfDone })
      return false
    }
  }

  async save(changes: Partial<Operation>): Promise<void> {
    const next = { ...this.operation, ...changes }
    if (JSON.stringify(next) !== JSON.stringify(this.operation)) await this.context.operations.write(next)
    this.operation = next
  }

  private async advance(mustWrite: StepRun['mustWrite']): Promise<void> {
    const { writer, context } = this
    const { attachments, drafts, operations } = context
    for (const [index, step] of this.operation.steps.entries()) {
      if (step.made !== undefined) continue
      const isLast = index === this.operation.steps.length - 1
      const note = (now: Step) => this.save({ steps: this.operation.steps.with(index, now) })
      const run: StepRun = {
        ...{ writer, attachments, mustWrite, note },
        idOf: (made) => idOf(this.operation, made),
        refOf: ({ kind, id }) => writer.repository.refOf({ kind, id: idOf(this.operation, id) }),
      }
      if (isLast && this.operation.draft) await drafts.settle(this.operation.draft)
      const made = await runStep(run, step, isLast)
      if (step.type === 'comment' && step.review) await drafts.settle(step.draft)
      if (!isLast) await this.save({ steps: this.operation.steps.with(index, { ...step, made }), halfDone: undefined })
    }
    await operations.remove(this.operation)
  }
}
