import { failedWith } from '../model/failure'
import { limits } from '../model/limits'
import type { Git } from './git'
import { commitsBetween } from './history'
import { parseCommit, withObjects, type ReadObject } from './objects'

interface Span {
  base: string
  head: string
}

export interface CommitMessage {
  id: string
  message: string
}

/** Undefined unless the commits are one plain line from the base. Then only git can tell which the base has too. */
async function walk(read: ReadObject, { base, head }: Span): Promise<CommitMessage[] | undefined> {
  const commits: CommitMessage[] = []
  for (let id = head; id !== base;) {
    const object = await read(id)
    if (object?.type !== 'commit') return []
    if (!object.data || commits.length === limits.commitsListed) return undefined
    const { parents, message } = parseCommit(object.data)
    if (parents[0] === undefined || parents.length > 1) return undefined
    commits.unshift({ id, message })
    id = parents[0]
  }
  return commits
}

async function listed(git: Git, { base, head }: Span): Promise<CommitMessage[]> {
  try {
    return (await commitsBetween(git, base, head)).map(({ id, subject, body }) => ({
      id,
      message: `${subject}\n\n${body}`,
    }))
  } catch (error) {
    if (failedWith(error, 'missing-commits') || failedWith(error, 'too-large')) return []
    throw error
  }
}

/** The commits that each span adds, oldest first, and none where they have not arrived. Most share one process. */
export async function commitsOfSpans(git: Git, spans: readonly Span[]): Promise<CommitMessage[][]> {
  const walked = await withObjects(git, limits.entryBytes, (read) => Promise.all(spans.map((span) => walk(read, span))))
  const answers = []
  for (const [at, span] of spans.entries()) answers.push(walked[at] ?? (await listed(git, span)))
  return answers
}
