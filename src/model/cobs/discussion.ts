export interface Embed {
  name: string
  blob: string
}

export interface Edit {
  author: string
  at: number
  body: string
  embeds: readonly Embed[]
}

export interface Reaction {
  emoji: string
  authors: readonly string[]
}

/** Lines count from 1, and both ends are included. */
export interface LineRange {
  first: number
  last: number
}

export type Side = 'old' | 'new'

/** The path of a comment on a commit's message, as in Gerrit. No file can have it. */
export const commitMessagePath = '/COMMIT_MSG'

export interface Location {
  commit: string
  path: string
  side: Side
  /** Absent when the comment is about the whole file. */
  lines?: LineRange | undefined
}

/** Something a person wrote and may have edited: a comment, a description or a review's summary. */
export interface Post {
  id: string
  author: string
  at: number
  body: string
  /** Every version, oldest first; the last is `body`. */
  edits: readonly Edit[]
  reactions: readonly Reaction[]
}

export interface Comment extends Post {
  replyTo?: string | undefined
  location?: Location | undefined
  /** The location in the form its author's client gave it, for a reply to repeat. */
  storedLocation?: unknown
  resolved: boolean
}

export interface Thread {
  root: Comment
  /** In the order written, except that each follows the comment it answers. */
  replies: { comment: Comment; depth: number }[]
}

/** Groups comments by what they answer. One whose parent was deleted starts a thread of its own. */
export function threadsOf(comments: readonly Comment[]): Thread[] {
  const children = new Map<string, Comment[]>()
  const roots: Comment[] = []
  for (const comment of comments) {
    const siblings = comment.replyTo === undefined ? undefined : children.get(comment.replyTo)
    ;(siblings ?? roots).push(comment)
    children.set(comment.id, [])
  }
  const under = (parent: Comment, depth: number) =>
    (children.get(parent.id) ?? []).map((comment) => ({ comment, depth })).reverse()
  return roots.map((root) => {
    const replies: Thread['replies'] = []
    const stack = under(root, 1)
    for (let next = stack.pop(); next; next = stack.pop()) {
      replies.push(next)
      for (const reply of under(next.comment, next.depth + 1)) stack.push(reply)
    }
    return { root, replies }
  })
}

export function commentsOf(thread: Thread): Comment[] {
  return [thread.root, ...thread.replies.map((reply) => reply.comment)]
}

export function hasReacted(post: Post, emoji: string, nid: string): boolean {
  return post.reactions.some((reaction) => reaction.emoji === emoji && reaction.authors.includes(nid))
}

/** Radicle takes one code point for a reaction, so the heart has no variation selector. */
export const offeredReactions = ['👍', '👎', '😄', '🎉', '🙁', '❤', '🚀', '👀'] as const

export function describeLines({ first, last }: LineRange): string {
  return first === last ? `Line ${first}` : `Lines ${first} to ${last}`
}

export function describeLocation({ path, lines }: Pick<Location, 'path' | 'lines'>): string {
  const name = path === commitMessagePath ? 'Commit message' : path
  if (!lines) return name
  return lines.first === lines.last ? `${name}:${lines.first}` : `${name}:${lines.first}–${lines.last}`
}
