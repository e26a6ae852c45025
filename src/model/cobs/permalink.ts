import { oidPattern, ridIn, unwrapped } from '../ids'
import type { CobKind } from './cob'
import type { LineRange } from './discussion'

export interface LinkedPost {
  type: 'post'
  kind: CobKind
  id: string
  post: string
}

export interface LinkedLines {
  type: 'lines'
  commit: string
  path: string
  lines: LineRange | undefined
  /** The revision in whose diff they were selected. */
  patch?: { id: string; revision: string } | undefined
}

export type Linked = LinkedPost | LinkedLines
export type Link = Linked & { rid: string }

/** What follows the repository in a link. It is the web explorer's path, with what that lacks in the query. */
export function linkPath(linked: Linked): string {
  if (linked.type === 'post') return `/${linked.kind === 'patch' ? 'patches' : 'issues'}/${linked.id}#${linked.post}`
  const { commit, path, lines, patch } = linked
  const query = new URLSearchParams({
    ...(patch && { patch: patch.id, revision: patch.revision }),
    ...(lines && lines.last > lines.first && { to: String(lines.last) }),
  }).toString()
  // Brackets would end a Markdown link.
  const escape = (part: string) => encodeURIComponent(part).replaceAll('(', '%28').replaceAll(')', '%29')
  return `/tree/${commit}/${path.split('/').map(escape).join('/')}${query && `?${query}`}${lines ? `#L${lines.first}` : ''}`
}

function linesIn({ hash, searchParams }: URL): LineRange | undefined {
  const [, first, last] = /^#L([1-9]\d{0,8})(?:-L?(\d{1,9}))?$/.exec(hash) ?? []
  if (first === undefined) return undefined
  const to = /^\d{1,9}$/.exec(last ?? searchParams.get('to') ?? '')?.[0]
  return { first: Number(first), last: Math.max(Number(first), Number(to ?? 0)) }
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path)
  } catch {
    return path
  }
}

/** The comment or the lines that a link leads to, whichever explorer or editor it names. */
export function linkIn(text: string): Link | undefined {
  // A file's name can end in `_` or `!`, and `linkPath` leaves those as they are.
  const address = /^\s*[a-z][^#]*[_!*']\s*$/.test(text) ? text.trim() : unwrapped(text)
  if (!URL.canParse(address)) return undefined
  const url = new URL(address)
  const [, repository = '', section, id = '', rest = ''] =
    /^(.*?)\/(tree|patches|issues)\/([0-9a-f]{40})(?:\/(.*))?$/.exec(url.pathname) ?? []
  const rid = ridIn(repository)
  if (rid === undefined) return undefined
  if (section !== 'tree') {
    const post = url.hash.slice(1)
    return oidPattern.test(post)
      ? { rid, type: 'post', kind: section === 'patches' ? 'patch' : 'issue', id, post }
      : undefined
  }
  const [patch = '', revision = ''] = ['patch', 'revision'].map((name) => url.searchParams.get(name) ?? '')
  if (rest === '') return undefined
  return {
    ...{ rid, type: 'lines', commit: id, path: decoded(rest), lines: linesIn(url) },
    patch: oidPattern.test(patch) && oidPattern.test(revision) ? { id: patch, revision } : undefined,
  }
}
