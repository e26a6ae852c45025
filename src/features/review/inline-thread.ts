import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { FileThread } from '../../app/review/file-threads'
import { threadView, type CommentView, type Drawing } from '../../app/review/thread-view'
import { rangeOf } from '../../editor/diffs/open'
import type { Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import { dateOf } from '../../model/time'
import type { Controller } from './controller'

const { Editing, Preview } = vscode.CommentMode
const states = { resolved: vscode.CommentThreadState.Resolved, unresolved: vscode.CommentThreadState.Unresolved }
const firstLine = { first: 1, last: 1 }

function withCode(body: string | vscode.MarkdownString, code: string): vscode.MarkdownString {
  if (typeof body === 'string') return new vscode.MarkdownString().appendText(body).appendMarkdown(`\n\n${code}`)
  const { value, isTrusted, supportHtml } = body
  return Object.assign(new vscode.MarkdownString(`${value}\n\n${code}`), { isTrusted, supportHtml })
}

/** A posted comment or a draft. The editor hands this very object back to commands, with an edit box's text as its body. */
export class InlineComment implements vscode.Comment {
  body: string | vscode.MarkdownString = ''
  mode = Preview
  author = { name: '' }
  /** What it said when last drawn, or when editing began. */
  text = ''

  constructor(
    readonly thread: InlineThread,
    public view: CommentView<vscode.MarkdownString>,
  ) {}

  get operand() {
    return { ...this.view.draft.owner, post: this.view.post }
  }

  get isEditing(): boolean {
    return this.mode === Editing
  }

  draw(view: typeof this.view): this {
    const { author, at, label, flags, reactions, text, code } = view
    const body = code === undefined ? view.body : withCode(view.body, code)
    Object.assign(this, this.isEditing ? {} : { text, body }, {
      ...{ view, label, author: { name: author }, timestamp: dateOf(at), contextValue: flags },
      reactions: reactions.map(({ emoji, count, isMine }) => ({
        label: emoji,
        iconPath: '',
        count,
        authorHasReacted: isMine,
      })),
    })
    return this
  }
}

export interface ThreadContext extends Omit<Drawing<vscode.MarkdownString>, 'isEditing'> {
  app: App
  controller: Controller
}

/** One thread in one document. It is updated in place, since disposing it would discard what is being typed. */
export class InlineThread {
  readonly widget: vscode.CommentThread
  comments: InlineComment[] = []
  private drawn = ''

  constructor(
    private readonly context: ThreadContext,
    key: string,
    uri: vscode.Uri,
    public content: FileThread,
  ) {
    const { startsFolded } = this.drawComments()
    this.widget = context.controller.createThread(key, uri, rangeOf(content.lines ?? firstLine), this.comments)
    const { Collapsed, Expanded } = vscode.CommentThreadCollapsibleState
    this.widget.collapsibleState = startsFolded ? Collapsed : Expanded
    this.update(content)
    for (const comment of this.comments)
      if (comment.view.post !== undefined && this.unsentText(comment) !== undefined) this.setEditing(comment, true)
  }

  commentAt(place: Place): InlineComment | undefined {
    return this.comments.find(({ view }) => placeKey(view.draft.place) === placeKey(place))
  }

  setEditing(comment: InlineComment, editing: boolean): void {
    comment.mode = editing ? Editing : Preview
    if (editing) comment.body = comment.text = this.unsentText(comment) ?? comment.text
    this.update(this.content)
  }

  update(content: FileThread): void {
    this.content = content
    const { label, flag, state } = this.drawComments()
    const faces = this.comments.map(({ mode, view: { body, label: note, reactions, author, flags, code } }) => {
      const words = mode === Preview && (typeof body === 'string' ? body : body.value)
      return [mode, words, note, reactions, author, flags, code]
    })
    const drawn = JSON.stringify([label, flag, faces])
    if (drawn === this.drawn) return
    this.drawn = drawn
    Object.assign(this.widget, {
      label,
      contextValue: flag,
      range: rangeOf(content.lines ?? firstLine),
      canReply: content.posted !== undefined,
      comments: this.comments,
    })
    if (state) this.widget.state = states[state]
  }

  dispose(): void {
    this.widget.dispose()
  }

  private unsentText({ view: { draft } }: InlineComment): string | undefined {
    return this.context.app.drafts.get(draft.owner, draft.place)?.content.text
  }

  private drawComments() {
    const before = new Map(this.comments.map((comment) => [placeKey(comment.view.draft.place), comment]))
    const isEditing = (place: Place) => before.get(placeKey(place))?.isEditing === true
    const view = threadView(this.context.app, this.content, { ...this.context, isEditing })
    this.comments = view.comments.map((one) =>
      (before.get(placeKey(one.draft.place)) ?? new InlineComment(this, one)).draw(one),
    )
    return view
  }
}
