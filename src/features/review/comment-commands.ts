import { randomUUID } from 'node:crypto'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { Handler, Handlers } from '../../app/commands/handler'
import { codeOf, linesOf, locate, type Code } from '../../editor/diffs/code'
import { confirm, inform } from '../../editor/notify'
import type { Intent } from '../../model/cobs/intent'
import type { Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import { Failure, messageOf } from '../../model/failure'
import { commentProblem, refuse } from '../../model/validation'
import { applyIntent } from '../../writing/intents'
import type { Slot } from './boxes'
import { InlineComment, type InlineThread } from './inline-thread'
import { looseSlot, type InlineThreads } from './inline-threads'

export function changePatch(app: App, { repository, patch }: Code, intent: Intent): Promise<void> {
  return applyIntent(app.queue, repository, repository.refOf(patch), intent)
}

/** The buttons of threads and comments in the editor. Each saves its text as a draft before anything can fail. */
export function commentCommands(app: App, threads: InlineThreads): Handlers {
  const { drafts } = app

  const send = async (slot: Slot): Promise<void> => {
    const key = placeKey(slot.place)
    threads.sending.add(key)
    try {
      await app.publisher.send(app.workspace.require(slot.owner.rid), slot.owner, slot.place)
    } catch (error) {
      app.ui.report('send the comment, which is kept as a draft', error, { retry: () => send(slot) })
    } finally {
      threads.sending.delete(key)
    }
  }
  const keep = ({ owner, place, original }: Slot, text: string) =>
    drafts.save(owner, place, { original, ...drafts.get(owner, place)?.content, text })
  const threadOf = (widget: unknown): InlineThread => {
    const thread = threads.all.find((candidate) => candidate.widget === widget)
    if (!thread) throw new Failure('not-found', 'The thread is gone.')
    return thread
  }

  const start = (pending: boolean): Handler => ({
    what: 'add the comment',
    run: async (argument) => {
      const { thread, text } = argument as Omit<vscode.CommentReply, 'thread'> & {
        thread: { uri: vscode.Uri; range?: vscode.Range; dispose(): void }
      }
      const typed = threads.boxes.release(text)
      const code = codeOf(app, thread.uri)
      if (!code)
        throw new Failure(
          'invalid',
          'This file no longer belongs to a patch. “Radicle: Show Unsent Drafts” has your text.',
        )
      const { owner, place: loose } = typed ?? looseSlot(code)
      keep({ owner, place: loose }, text)
      refuse(commentProblem(text))
      const document = await vscode.workspace.openTextDocument(thread.uri)
      const location = await locate(code, document, thread.range && linesOf(thread.range)).catch((error: unknown) => {
        thread.dispose()
        throw new Failure('invalid', `${messageOf(error)} Your text is kept as a draft at the top of the file.`)
      })
      const place: Place = { type: 'inline', revision: code.revision.id, location, pending, box: randomUUID() }
      const slot = { owner: code.repository.refOf(code.patch), place }
      keep(slot, text)
      drafts.discard(owner, loose)
      thread.dispose()
      threads.reviewing.value = undefined
      if (!pending) void send(slot)
    },
  })

  const onComment = (what: string, run: (comment: InlineComment) => unknown): Handler => ({
    what,
    run: (argument) => (argument instanceof InlineComment ? run(argument) : undefined),
  })
  /** Ends editing, and gives the slot that now holds what the box held. */
  const putAside = (comment: InlineComment, pending?: boolean): Slot => {
    const { owner, original } = comment.slot
    const editing = comment.mode === vscode.CommentMode.Editing
    const text = editing ? (typeof comment.body === 'string' ? comment.body : comment.body.value) : comment.text
    const stored = drafts.get(owner, comment.place)?.place ?? comment.place
    const slot = {
      owner,
      original,
      place: stored.type === 'inline' && pending !== undefined ? { ...stored, pending } : stored,
    }
    if (editing) threads.boxes.release(text)
    keep(slot, text)
    comment.thread.setEditing(comment, false)
    return slot
  }
  const resolve = (resolved: boolean): Handler => ({
    what: resolved ? 'resolve the thread' : 'unresolve the thread',
    run: async (widget) => {
      const thread = threadOf(widget)
      await changePatch(app, thread.content.code, {
        type: 'resolve',
        post: thread.content.posted?.root.id ?? '',
        resolved,
      })
      if (resolved) thread.widget.collapsibleState = vscode.CommentThreadCollapsibleState.Collapsed
    },
  })

  return {
    addComment: start(false),
    addToReview: start(true),
    replyToThread: {
      what: 'reply',
      run: (argument) => {
        const { thread, text } = argument as vscode.CommentReply
        const { code, posted } = threadOf(thread).content
        const usual: Slot = {
          owner: code.repository.refOf(code.patch),
          place: { type: 'reply', post: posted?.root.id ?? '' },
        }
        threads.boxes.release(text)
        const slot = { ...usual, place: threads.boxes.freePlace(usual, text) }
        keep(slot, text)
        void send(slot)
      },
    },
    editComment: onComment('edit the comment', (comment) => {
      comment.thread.setEditing(comment, true)
    }),
    saveComment: onComment('save the comment', (comment) => {
      const slot = putAside(comment)
      if (comment.posted) void send(slot)
    }),
    sendDraft: onComment('send the comment', (comment) => void send(putAside(comment, false))),
    addDraftToReview: onComment('add the comment to the review', (comment) => putAside(comment, true)),
    closeCommentEditor: onComment('put the text aside', (comment) => putAside(comment)),
    discardDraft: onComment('discard the draft', (comment) => {
      const { owner, place } = putAside(comment)
      const draft = drafts.get(owner, place)
      drafts.discard(owner, place)
      if (draft) inform('The draft was discarded.', { Undo: () => drafts.save(owner, draft.place, draft.content) })
    }),
    deleteComment: onComment('delete the comment', async ({ posted, thread }) => {
      if (
        !posted ||
        !(await confirm('Delete this comment?', 'Peers who have fetched it keep it in their history.', 'Delete'))
      )
        return
      await changePatch(app, thread.content.code, { type: 'delete', post: posted.id })
    }),
    resolveThread: resolve(true),
    unresolveThread: resolve(false),
  }
}
