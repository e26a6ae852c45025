import pLimit from 'p-limit'
import * as v from 'valibot'
import { isActive, type Patch } from '../../model/cobs/patch'
import { count } from '../../model/text'
import { markDone } from '../../writing/done'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { operandOf, type Operand } from '../commands/operand'
import { diffInFront, orInFront, type DiffRef } from '../diffs/diff-ref'
import { pickPatch } from '../pick'
import { patchFileOf } from '../review/patch-file'
import { applySuggestion } from '../tasks/applying'
import { markViewedAndOpenNext, openNextInMyTurn, stepCommit, stepFile, type Step } from '../tasks/stepping'
import { submitReview } from '../tasks/submit-review'
import { suggestEdits } from '../tasks/suggesting'
import { deleteComment, openThread, stepToUnresolved } from '../tasks/threads'
import { pickDiff } from './changes'

export function reviewHandlers(app: App): Handlers {
  /** The thread that was opened last, from which the next one is counted. */
  let visited: string | undefined

  const pickPost = async (operand: Operand) => {
    const { repository, patch } = await pickPatch(app, operand)
    return { ...repository.refOf(patch), post: operand.post ?? '' }
  }
  /** A command that names no patch means the one in front, else the one that the working file in front is of. */
  const pickReviewed = async (operand: Operand, fits?: (patch: Patch) => boolean) => {
    const named = orInFront(app, operand)
    const file = named.id === undefined ? patchFileOf(app, app.ui.selection()?.document) : undefined
    const meant = file ? { ...file.repository.refOf(file.patch), revision: file.revision.id } : named
    const { repository, patch, revision } = await pickPatch(
      app,
      meant,
      fits,
      fits && 'There is no open patch to review.',
    )
    return { ...repository.refOf(patch), revision: revision.id }
  }
  const toUnresolved = (step: Step) =>
    command('go to the thread', async (operand) => {
      visited = await stepToUnresolved(app, await pickReviewed(operand), visited, step)
      if (visited === undefined) app.ui.inform('This patch has no unresolved thread on its code.')
    })
  // A key that is pressed again at once must start from where the first press ends.
  const oneAtATime = pLimit(1)
  const stepping = (what: string, go: (from: DiffRef) => Promise<void>) =>
    command(what, (operand) =>
      oneAtATime(async () => {
        const here = operand.id === undefined ? diffInFront(app) : undefined
        await go(here ?? (await pickDiff(app, operand)))
      }),
    )

  return {
    nextFile: stepping('open the next file', (from) => stepFile(app, from, 1)),
    previousFile: stepping('open the previous file', (from) => stepFile(app, from, -1)),
    nextCommit: stepping('open the next commit', (from) => stepCommit(app, from, 1)),
    previousCommit: stepping('open the previous commit', (from) => stepCommit(app, from, -1)),
    markViewedAndOpenNext: stepping('mark the file as viewed', (from) => markViewedAndOpenNext(app, from)),
    nextPatchInMyTurn: command('open the next patch', () => openNextInMyTurn(app)),
    nextUnresolvedThread: toUnresolved(1),
    previousUnresolvedThread: toUnresolved(-1),
    openThread: command('open the thread', async (operand) => {
      await openThread(app, await pickPost(operand))
      visited = operand.post
    }),
    submitReview: command('submit the review', async (operand) =>
      submitReview(app, await pickReviewed(operand, isActive)),
    ),
    markThreadDone: command('mark the thread as done', async (operand) => {
      const { rid, id, post } = await pickPost(operand)
      await markDone(app.queue, app.workspace.require(rid), id, post)
    }),
    deleteComment: command('delete the comment', async (operand) => {
      if (operand.post !== undefined) await deleteComment(app, await pickPost(operand))
    }),
    suggestEdits: command('suggest your edits', async () => {
      const added = await suggestEdits(app)
      app.ui.mention(
        added > 0
          ? `Added ${count(added, 'suggestion')} to your review. Your edits stay in the file.`
          : 'These edits are suggested already.',
      )
    }),
    applySuggestion: {
      what: 'apply the suggestion',
      run: async (argument) => {
        const which = v.is(v.object({ suggestion: v.number() }), argument) ? argument.suggestion : undefined
        await applySuggestion(app, await pickPost(operandOf(argument)), which)
      },
    },
  }
}
