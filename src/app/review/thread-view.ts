import {
  commentsOf,
  describeLines,
  hasReacted,
  offeredReactions,
  type Comment,
  type Thread,
} from '../../model/cobs/discussion'
import { isUnresolved, revisionNumber } from '../../model/cobs/patch'
import { mayResolve, owns } from '../../model/cobs/permissions'
import type { Draft, Place } from '../../model/drafts/draft'
import { placeKey } from '../../model/drafts/place'
import { messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { findSuggestions, withSuggestionsAsDiffs } from '../../model/review/suggestion'
import { fenced } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { DraftRef } from './boxes'
import type { FileThread } from './file-threads'
import { discussionPath } from './patch-file'

/** Each suggestion repeats the lines that it is about. Past this many characters of them, it is shown as written. */
const mostRepeated = 100_000
const mostQuoted = { lines: 20, characters: 500 }
const blockedNotice = 'You blocked the author of this comment. The patch’s page can show it.'

/** A posted comment or a draft. */
export interface CommentView<Markdown> {
  /** Where its text is kept while it is edited or unsent. */
  draft: DraftRef
  /** The id of a posted comment. */
  post: string | undefined
  author: string
  at: number
  label: string
  /** Words that menus test for. */
  flags: string
  reactions: { emoji: string; count: number; isMine: boolean }[]
  /** As it was written. */
  text: string
  /** A string is shown as plain text. */
  body: Markdown | string
  /** Markdown to go below it, with the code then and now. Only the first comment of an outdated thread has it. */
  code?: string | undefined
}

export interface ThreadView<Markdown> {
  label: string
  /** The word that menus test for. */
  flag: 'resolved' | 'unresolved' | 'plain'
  /** Only a review's thread has one. */
  state: 'resolved' | 'unresolved' | undefined
  startsFolded: boolean
  comments: CommentView<Markdown>[]
}

export interface Drawing<Markdown> {
  render(text: string, repository: Repository): Markdown
  isEditing(place: Place): boolean
  /** The keys of the places being sent. */
  sending: ReadonlySet<string>
}

export function isAllBlocked({ people }: Repository, thread: Thread): boolean {
  return commentsOf(thread).every(({ author }) => people.isBlocked(author))
}

function labelOf({ file, revision, lines, from, outdated, posted }: FileThread): string {
  const whole = file.path === discussionPath ? 'On the patch' : 'On the file'
  return [
    from === undefined ? outdated && 'Outdated' : `On commit ${shortId(from)}`,
    posted?.root.resolved && 'Resolved',
    revision.id !== file.revision.id && `From revision ${revisionNumber(file.patch, revision.id)}`,
    lines ? describeLines(lines) : whole,
  ]
    .filter(Boolean)
    .join(' · ')
}

function thenAndNow({ file, revision, from, quoted, instead }: FileThread): string | undefined {
  if (!quoted || !instead) return undefined
  const block = (lines: readonly string[]) => {
    const shown = lines.slice(0, mostQuoted.lines).map((line) => line.slice(0, mostQuoted.characters))
    const more = lines.length > shown.length ? ['…'] : []
    return fenced([...shown, ...more].join('\n'), /\.(\w+)$/.exec(file.path)?.[1])
  }
  const [then, now] = [revision, file.revision].map(({ id }) => `revision ${revisionNumber(file.patch, id)}`)
  const later =
    instead.length > 0 ? `*Now, in ${now}:*\n\n${block(instead)}` : `*Now, in ${now}, these lines are gone.*`
  return `---\n\n*Then, in ${from === undefined ? then : `commit ${shortId(from)}`}:*\n\n${block(quoted)}\n\n${later}`
}

export function threadView<Markdown>(app: App, thread: FileThread, drawing: Drawing<Markdown>): ThreadView<Markdown> {
  const { file, posted, drafts, quoted, suggestions } = thread
  const { repository, patch } = file
  const { actor, people } = repository
  const owner = repository.refOf(patch)

  const bodyOf = (text: string, post = '') => {
    try {
      const repeated = findSuggestions(text).length * (quoted?.join('\n').length ?? 0)
      const asDiffs = quoted && file.side === 'new' && repeated <= mostRepeated
      return drawing.render(asDiffs ? withSuggestionsAsDiffs(text, quoted, suggestions[post]) : text, repository)
    } catch (error) {
      app.log.warn(`A comment is shown unformatted: ${messageOf(error)}`)
      return text
    }
  }
  const postedView = (comment: Comment): CommentView<Markdown> => {
    const { id, body: text } = comment
    const place = { type: 'edit', post: id } as const
    const isBlocked = people.isBlocked(comment.author)
    const applies =
      !isBlocked &&
      file.side === 'new' &&
      suggestions[id]?.includes('fits') &&
      (patch.author === actor.nid || repository.checkouts.byPatch.value.has(patch.id))
    const hasDraft = app.drafts.get(owner, place) && !drawing.isEditing(place)
    const emojis = new Set([...comment.reactions.map(({ emoji }) => emoji), ...offeredReactions])
    return {
      draft: { owner, place, original: { text } },
      post: id,
      author: people.nameOf(comment.author),
      at: comment.at,
      label: hasDraft ? 'unsent edit' : comment.edits.length > 1 ? 'edited' : '',
      flags: ['posted', owns(actor, comment) && 'own', applies && 'suggestion'].filter(Boolean).join(';'),
      reactions: [...emojis].map((emoji) => ({
        emoji,
        count: comment.reactions.find((reaction) => reaction.emoji === emoji)?.authors.length ?? 0,
        isMine: hasReacted(comment, emoji, actor.nid),
      })),
      text,
      body: isBlocked ? blockedNotice : bodyOf(text, id),
    }
  }
  const draftView = ({ place, content: { text }, savedAt }: Draft): CommentView<Markdown> => {
    const pending = place.type === 'inline' && place.pending
    const sending = drawing.sending.has(placeKey(place))
    return {
      draft: { owner, place },
      post: undefined,
      author: repository.profile.alias,
      at: savedAt,
      label: sending ? 'Sending…' : pending ? 'Pending' : 'Unsent draft',
      flags: sending ? '' : ['draft', pending ? 'pending' : 'unsent', place.type].join(';'),
      reactions: [],
      text,
      body: bodyOf(text),
    }
  }

  const state = posted?.review && (isUnresolved(posted) ? 'unresolved' : 'resolved')
  const comments = [...(posted ? commentsOf(posted) : []).map(postedView), ...drafts.map(draftView)]
  if (comments[0]) comments[0].code = thenAndNow(thread)
  return {
    label: labelOf(thread),
    flag: posted && mayResolve(actor, posted) ? (posted.root.resolved ? 'resolved' : 'unresolved') : 'plain',
    state,
    startsFolded: !!posted && drafts.length === 0 && (posted.root.resolved || isAllBlocked(repository, posted)),
    comments,
  }
}
