import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { SuggestionStates } from '../../app/page/suggestions'
import type { Code, Placed } from '../../editor/diffs/code'
import { rangeOf } from '../../editor/diffs/open'
import { commentsOf, hasReacted, offeredReactions, type Comment } from '../../model/cobs/discussion'
import { isUnresolved, revisionNumber, type PatchThread } from '../../model/cobs/patch'
import { mayResolve, owns } from '../../model/cobs/permissions'
import type { Draft, Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import { shortId } from '../../model/ids'
import { withSuggestionsAsDiffs } from '../../model/review/suggestion'
import { dateOf } from '../../model/time'
import type { Boxes, Slot } from './boxes'
import type { Controller } from './controller'
import type { CommentMarkdown } from './markdown'

export interface ThreadContent extends Placed {
  code: Code
  /** Absent when all there is, is a draft. */
  posted: PatchThread | undefined
  drafts: readonly Draft[]
  /** The lines it was written about, for showing a suggestion as a diff. */
  quoted: readonly string[] | undefined
  suggestions: SuggestionStates
  outdated: boolean
  markdown: CommentMarkdown
}

/** A posted comment or a draft. The editor hands this very object back to commands. */
export class InlineComment implements vscode.Comment {
  body: string | vscode.MarkdownString = ''
  mode = vscode.CommentMode.Preview
  author = { name: '' }
  contextValue = ''
  label = ''
  reactions: vscode.CommentReaction[] = []
  timestamp = new Date()
  /** What it said when last drawn, or when editing began. */
  text = ''
  posted: Comment | undefined

  constructor(
    readonly thread: InlineThread,
    /** Where its text is kept while it is edited or unsent. */
    readonly place: Place,
  ) {}

  get slot(): Slot {
    const { repository, patch } = this.thread.content.code
    return { owner: repository.refOf(patch), place: this.place, original: this.posted && { text: this.posted.body } }
  }
}

export interface ThreadContext {
  app: App
  boxes: Boxes
  /** The keys of the places being sent. */
  sending: ReadonlySet<string>
  controller: Controller
}

/** One thread in one document. It is updated in place, since disposing it would discard what is being typed. */
export class InlineThread {
  readonly widget: vscode.CommentThread

  private comments = new Map<string, InlineComment>()
  private drawn = ''

  constructor(
    private readonly context: ThreadContext,
    key: string,
    uri: vscode.Uri,
    public content: ThreadContent,
  ) {
    this.drawComments()
    this.widget = context.controller.createThread(key, uri, rangeOf(content.lines ?? { first: 1, last: 1 }), this.shown)
    const { Collapsed, Expanded } = vscode.CommentThreadCollapsibleState
    this.widget.collapsibleState = content.posted?.root.resolved && content.drafts.length === 0 ? Collapsed : Expanded
    this.update(content)
    for (const comment of this.comments.values()) {
      if (comment.posted && context.app.drafts.get(comment.slot.owner, comment.place)) this.setEditing(comment, true)
    }
  }

  get shown(): InlineComment[] {
    return [...this.comments.values()]
  }

  setEditing(comment: InlineComment, editing: boolean): void {
    comment.mode = editing ? vscode.CommentMode.Editing : vscode.CommentMode.Preview
    if (editing)
      comment.body = comment.text =
        this.context.app.drafts.get(comment.slot.owner, comment.place)?.content.text ?? comment.text
    this.update(this.content)
  }

  update(content: ThreadContent): void {
    this.content = content
    const { code, posted, lines } = content
    this.drawComments()
    const notes = [
      content.from === undefined ? content.outdated && 'Outdated' : `On commit ${shortId(content.from)}`,
      posted?.root.resolved && 'Resolved',
      posted &&
        posted.revision.id !== code.revision.id &&
        `From revision ${revisionNumber(code.patch, posted.revision.id)}`,
      lines
        ? lines.first === lines.last
          ? `Line ${lines.first}`
          : `Lines ${lines.first} to ${lines.last}`
        : 'On the file',
    ]
    const label = notes.filter(Boolean).join(' · ')
    const resolvable = posted && mayResolve(code.repository.actor, posted)
    const contextValue = resolvable ? (posted.root.resolved ? 'resolved' : 'unresolved') : 'plain'
    const faces = this.shown.map(({ mode, body, label: note, reactions, author, contextValue: flags }) => [
      mode,
      mode === vscode.CommentMode.Preview && body,
      note,
      reactions,
      author,
      flags,
    ])
    const drawn = JSON.stringify([label, contextValue, faces], (_, value: unknown) =>
      value instanceof vscode.MarkdownString ? value.value : value,
    )
    if (drawn === this.drawn) return
    this.drawn = drawn
    Object.assign(this.widget, {
      label,
      contextValue,
      range: rangeOf(lines ?? { first: 1, last: 1 }),
      canReply: posted !== undefined,
      comments: this.shown,
    })
    if (posted?.review)
      this.widget.state = isUnresolved(posted)
        ? vscode.CommentThreadState.Unresolved
        : vscode.CommentThreadState.Resolved
  }

  dispose(): void {
    this.widget.dispose()
  }

  private drawComments(): void {
    const { posted, drafts } = this.content
    const before = this.comments
    this.comments = new Map()
    const commentFor = (place: Place) => {
      const comment = before.get(placeKey(place)) ?? new InlineComment(this, place)
      this.comments.set(placeKey(place), comment)
      return comment
    }
    for (const comment of posted ? commentsOf(posted) : [])
      this.drawPosted(commentFor({ type: 'edit', post: comment.id }), comment)
    for (const draft of drafts) {
      const editing = before.get(placeKey(draft.place))?.mode === vscode.CommentMode.Editing
      if (editing || !this.context.boxes.holds(draft)) this.drawDraft(commentFor(draft.place), draft)
    }
  }

  private drawText(comment: InlineComment, text: string): void {
    if (comment.mode === vscode.CommentMode.Editing) return
    comment.text = text
    const { code, quoted, suggestions, markdown } = this.content
    const states = comment.posted && suggestions[comment.posted.id]
    const shown = quoted && code.side === 'new' ? withSuggestionsAsDiffs(text, quoted, states) : text
    comment.body = markdown(shown, code.repository)
  }

  private drawPosted(comment: InlineComment, posted: Comment): void {
    const { repository, patch, side } = this.content.code
    const { actor } = repository
    const emojis = new Set([...posted.reactions.map(({ emoji }) => emoji), ...offeredReactions])
    const applies =
      side === 'new' &&
      this.content.suggestions[posted.id]?.includes('fits') &&
      (patch.author === actor.nid || repository.checkouts.byPatch.value.has(patch.id))
    const hasDraft =
      this.context.app.drafts.get(comment.slot.owner, comment.place) && comment.mode !== vscode.CommentMode.Editing
    comment.posted = posted
    comment.author = { name: repository.people.nameOf(posted.author) }
    comment.timestamp = dateOf(posted.at)
    comment.label = hasDraft ? 'unsent edit' : posted.edits.length > 1 ? 'edited' : ''
    comment.contextValue = ['posted', owns(actor, posted) && 'own', applies && 'suggestion'].filter(Boolean).join(';')
    comment.reactions = [...emojis].map((emoji) => ({
      label: emoji,
      iconPath: '',
      count: posted.reactions.find((reaction) => reaction.emoji === emoji)?.authors.length ?? 0,
      authorHasReacted: hasReacted(posted, emoji, actor.nid),
    }))
    this.drawText(comment, posted.body)
  }

  private drawDraft(comment: InlineComment, { place, content, savedAt }: Draft): void {
    const pending = place.type === 'inline' && place.pending
    const sending = this.context.sending.has(placeKey(place))
    comment.author = { name: this.content.code.repository.profile.alias }
    comment.timestamp = dateOf(savedAt)
    comment.label = sending ? 'Sending…' : pending ? 'Pending' : 'Unsent draft'
    comment.contextValue = sending ? '' : ['draft', pending ? 'pending' : 'unsent', place.type].join(';')
    this.drawText(comment, content.text)
  }
}
