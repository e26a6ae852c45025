import * as v from 'valibot'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { operandOf, type Operand } from '../../app/commands/operand'
import { chooseRevision, pickPatch } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { choose, input } from '../../editor/ask'
import { codeOf, linesOf, locate } from '../../editor/diffs/code'
import { openLocation, stepToUnresolved } from '../../editor/diffs/navigation'
import type { PatchTabs } from '../../editor/diffs/patch-tabs'
import { busy, inform } from '../../editor/notify'
import type { Pages } from '../../editor/pages/pages'
import { hasReacted } from '../../model/cobs/discussion'
import { findRevision, isActive, patchThreads, reviewBy, revisionNumber, type Verdict } from '../../model/cobs/patch'
import { isInline, type Place } from '../../model/drafts/draft'
import { Failure } from '../../model/failure'
import { count } from '../../model/text'
import { applySuggestion } from './apply-suggestion'
import { changePatch, commentCommands } from './comment-commands'
import { InlineComment } from './inline-thread'
import { InlineThreads } from './inline-threads'
import { suggestingCommands } from './suggesting'

const verdicts = [
  { value: 'accept', icon: 'check', label: 'Accept' },
  { value: 'reject', icon: 'close', label: 'Reject' },
  { value: 'none', icon: 'comment', label: 'No Verdict' },
] as const

export function reviewFeature(app: App, pages: Pages, patchTabs: PatchTabs): Feature {
  const threads = new InlineThreads(app, async ({ posted, thread }, emoji) => {
    const { code } = thread.content
    if (!posted) return
    const active = !hasReacted(posted, emoji, code.repository.profile.nid)
    await changePatch(app, code, { type: 'react', post: posted.id, emoji, active }).catch((error: unknown) => {
      app.ui.report('react', error)
    })
  })
  let visited: string | undefined

  /** A command that names no patch means the one in front, else the one that the working file in front is of. */
  const withActivePatch = (operand: Operand): Operand => {
    const uri = vscode.window.activeTextEditor?.document.uri
    const code = operand.id === undefined && uri ? codeOf(app, uri) : undefined
    const inFront = patchTabs.orInFront(operand)
    return code && inFront === operand ? { ...code.repository.refOf(code.patch), revision: code.revision.id } : inFront
  }
  const step = (direction: 1 | -1) =>
    command('go to the thread', async (operand) => {
      const { repository, patch } = await pickPatch(app, withActivePatch(operand))
      visited = await stepToUnresolved(patchTabs, repository, patch, visited, direction)
      if (visited === undefined) inform('This patch has no unresolved thread on its code.')
    })

  const submitReview = async (operand: Operand) => {
    const { repository, patch, revision: usual } = await pickPatch(app, withActivePatch(operand), isActive)
    const owner = repository.refOf(patch)
    const pending = app.drafts
      .of(owner)
      .filter(isInline)
      .filter(({ place }) => place.pending)
    const waiting = patch.revisions.filter(({ id }) => pending.some(({ place }) => place.revision === id))
    const revision =
      waiting.length > 0 ? await chooseRevision(app, repository, patch, 'Which revision’s review?', waiting) : usual
    const place: Place = { type: 'review', revision: revision.id }
    const earlier = reviewBy(revision, repository.profile.nid)
    const content = app.drafts.get(owner, place)?.content ?? { text: earlier?.body ?? '' }
    const comments = count(pending.filter((draft) => draft.place.revision === revision.id).length, 'pending comment')
    const chosen = await choose<Verdict | 'none'>(
      'Your verdict',
      verdicts,
      `${earlier ? 'Update' : 'Submit'} your review of revision ${revisionNumber(patch, revision.id)}, with ${comments}`,
    )
    const verdict = chosen === 'none' ? undefined : chosen
    const keep = (text: string) => app.drafts.save(owner, place, { ...content, text, verdict })
    keep(content.text)
    // An input box holds one line, and would drop the breaks of a longer summary.
    if (content.text.includes('\n')) {
      pages.open({ type: 'cob', ...owner }, { compose: place })
      return
    }
    const problem = (text: string) => {
      keep(text)
      return !verdict && text.trim() === '' ? 'A review with no verdict needs a summary.' : undefined
    }
    keep(await input({ prompt: verdict ? 'A summary, if you like' : 'A summary', value: content.text, problem }))
    const send = (): Promise<unknown> =>
      busy('Submitting the review', () => app.publisher.send(repository, owner, place)).catch((error: unknown) => {
        app.ui.report('submit the review, which is kept as a draft', error, { retry: send })
      })
    await send()
  }

  return {
    parts: [threads],
    commands: {
      ...commentCommands(app, threads),
      ...suggestingCommands(app, threads),
      commentInReview: command('add a comment', async () => {
        const editor = vscode.window.activeTextEditor
        const code = editor && codeOf(app, editor.document.uri)
        if (!code) throw new Failure('invalid', 'Put the cursor on a line of one of the patch’s files first.')
        await locate(code, editor.document, linesOf(editor.selection, true))
        threads.reviewing.value = code.patch.id
        await vscode.commands.executeCommand('workbench.action.addComment')
      }),
      submitReview: command('submit the review', submitReview),
      nextUnresolvedThread: step(1),
      previousUnresolvedThread: step(-1),
      openThread: command('open the thread', async (operand) => {
        const { repository, patch } = await pickPatch(app, operand)
        const thread = patchThreads(patch).find(({ root }) => root.id === operand.post)
        const draft = app.drafts
          .of(repository.refOf(patch))
          .filter(isInline)
          .find(({ place }) => place.box === operand.post)
        const revision = thread?.revision ?? findRevision(patch, draft?.place.revision)
        const location = thread?.root.location ?? draft?.place.location
        if (!revision || !location) throw new Failure('invalid', 'The thread is gone.')
        visited = thread?.root.id
        await openLocation(patchTabs, repository, patch, revision, location)
      }),
      applySuggestion: {
        what: 'apply the suggestion',
        run: async (argument) => {
          const inline = argument instanceof InlineComment ? argument : undefined
          const operand = inline ? { ...inline.slot.owner, post: inline.posted?.id } : operandOf(argument)
          const { repository, patch } = await pickPatch(app, operand)
          const which = v.is(v.object({ suggestion: v.number() }), argument) ? argument.suggestion : undefined
          await applySuggestion(repository, patch, operand.post ?? '', which)
        },
      },
    },
  }
}
