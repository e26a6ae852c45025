import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command, type Handler } from '../../app/commands/handler'
import { Commenting } from '../../app/review/commenting'
import type { PatchFile } from '../../app/review/patch-file'
import { suggestChange } from '../../app/tasks/suggesting'
import { resolveThread, toggleReaction } from '../../app/tasks/threads'
import type { Feature } from '../../editor/app'
import { documentOf, linesOf } from '../../editor/diffs/documents'
import { patchThreads } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { Controller } from './controller'
import { InlineComment } from './inline-thread'
import { InlineThreads } from './inline-threads'
import { NewThreads } from './new-threads'
import { describeActiveFile, returnToCode } from './patch-documents'

function isResolved({ repository, patch }: PatchFile, post: string): boolean {
  return patchThreads(repository.require(patch)).some(({ root }) => root.id === post && root.resolved)
}

/** Threads in the editor, and the commands that are handed one of its widgets. */
export function reviewFeature(app: App): Feature {
  const [commenting, controller] = [new Commenting(app), new Controller()]
  const newThreads = new NewThreads(app, controller, commenting.boxes)
  const threads = new InlineThreads(app, commenting, controller, newThreads)
  controller.api.reactionHandler = async (comment, { label }) => {
    if (!(comment instanceof InlineComment) || comment.view.post === undefined) return
    await toggleReaction(app, { ...comment.operand, post: comment.view.post }, label).catch((error: unknown) => {
      app.ui.report('react', error)
    })
  }

  const postedIn = (widget: unknown) => {
    const { file, posted } = threads.all.find((thread) => thread.widget === widget)?.content ?? {}
    if (!file || !posted) throw new Failure('not-found', 'This thread has been deleted.')
    return { file, post: posted.root.id }
  }
  const start = (pending: boolean): Handler => ({
    what: 'add the comment',
    run: async (argument) => {
      const { thread, text } = argument as {
        text: string
        thread: Omit<vscode.CommentThread, 'range'> & { range?: vscode.Range }
      }
      // Not `openTextDocument`, whose wait would let the box be emptied first, and its draft with it.
      const open = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === thread.uri.toString())
      const lines = thread.range && linesOf(thread.range)
      const close = () => {
        thread.dispose()
      }
      returnToCode(thread)
      await commenting.startThread({ document: open && documentOf(open), lines, text, close }, pending)
    },
  })
  const onComment = (what: string, run: (comment: InlineComment) => unknown): Handler => ({
    what,
    run: (argument) => (argument instanceof InlineComment ? run(argument) : undefined),
  })
  /** Ends editing, and gives the draft that now holds what the box held. */
  const putAside = (comment: InlineComment, pending?: boolean) => {
    const { body, isEditing, view } = comment
    const text = isEditing ? (typeof body === 'string' ? body : body.value) : comment.text
    const draft = commenting.putAside(view.draft, { text, isEditing }, pending)
    comment.thread.setEditing(comment, false)
    returnToCode(comment.thread.widget)
    return draft
  }
  const resolve = (resolved: boolean): Handler => ({
    what: resolved ? 'resolve the thread' : 'unresolve the thread',
    run: async (widget) => {
      const { file, post } = postedIn(widget)
      if (resolved) returnToCode(widget as vscode.CommentThread)
      await resolveThread(app, { ...file.repository.refOf(file.patch), post }, resolved)
      if (resolved) (widget as vscode.CommentThread).collapsibleState = vscode.CommentThreadCollapsibleState.Collapsed
    },
  })
  const done = async (thread: vscode.CommentThread, text?: string) => {
    const { file, post } = postedIn(thread)
    returnToCode(thread)
    await commenting.done(file, post, text)
    if (isResolved(file, post)) thread.collapsibleState = vscode.CommentThreadCollapsibleState.Collapsed
  }

  return {
    parts: [threads, newThreads, controller, ...describeActiveFile(app, commenting)],
    commands: {
      addComment: start(false),
      addToReview: start(true),
      replyToThread: {
        what: 'reply',
        run: (argument) => {
          const { thread, text } = argument as vscode.CommentReply
          const { file, post } = postedIn(thread)
          commenting.reply(file, post, text)
          returnToCode(thread)
        },
      },
      replyAndResolve: { what: 'mark the thread as done', run: (widget) => done(widget as vscode.CommentThread) },
      sendAndResolve: {
        what: 'reply and resolve the thread',
        run: (argument) => done((argument as vscode.CommentReply).thread, (argument as vscode.CommentReply).text),
      },
      editComment: onComment('edit the comment', (comment) => {
        comment.thread.setEditing(comment, true)
      }),
      saveComment: onComment('save the comment', (comment) => {
        const draft = putAside(comment)
        if (comment.view.post !== undefined) void commenting.send(draft)
      }),
      sendDraft: onComment('send the comment', (comment) => void commenting.send(putAside(comment, false))),
      addDraftToReview: onComment('add the comment to the review', (comment) => putAside(comment, true)),
      closeCommentEditor: onComment('keep the text as a draft', (comment) => putAside(comment)),
      discardDraft: onComment('discard the draft', (comment) => {
        commenting.discard(putAside(comment))
      }),
      resolveThread: resolve(true),
      unresolveThread: resolve(false),
      commentInReview: command('add a comment', async () => {
        if (vscode.window.activeTextEditor?.document.uri.scheme === 'comment') return
        const begun = await commenting.beginReview()
        const document = vscode.window.activeTextEditor?.document
        if (begun && document) await newThreads.open(document, begun.lines, begun.draft)
      }),
      suggestChange: command('suggest a change', async () => {
        const uri = vscode.window.activeTextEditor?.document.uri.toString()
        const place = await suggestChange(app)
        await threads.sync()
        const here = threads.all.filter(({ widget }) => widget.uri.toString() === uri)
        const comment = here.map((thread) => thread.commentAt(place)).find(Boolean)
        comment?.thread.setEditing(comment, true)
      }),
    },
  }
}
