import { capitalise, fenced, truncate } from '../../model/text'
import { cobByPrefix } from '../../state/references'
import type { Repository } from '../../state/repository'

/** The editor cuts Markdown off at this many characters. */
const mostShown = 100_000

/** The only commands that a comment may link to. */
export const openers = { patch: 'radicle.viewPatchDetails', issue: 'radicle.viewIssue' }

/** The editor drops links of our own scheme from a comment, so an id is linked by a command. */
function idLink(repository: Repository, word: string) {
  const cob = cobByPrefix(repository, word)
  const issues = [...repository.refs.objects.issue.keys()].filter((id) => id.startsWith(word))
  const [unloaded] = issues.length === 1 ? issues : []
  const id = cob?.id ?? unloaded
  if (id === undefined) return undefined
  const operand = encodeURIComponent(JSON.stringify([{ rid: repository.rid, id }]))
  return {
    href: `command:${openers[cob?.kind ?? 'issue']}?${operand}`,
    title: cob ? `${capitalise(cob.status)} ${cob.kind}: ${truncate(cob.title, 100)}` : 'Issue',
  }
}

function unformatted(body: string): string {
  const start = body.slice(0, mostShown / 4)
  const note = start === body ? 'is shown unformatted' : 'is too long to show here in full. The patch’s page has more'
  return `This comment ${note}.\n\n${fenced(start)}`
}

/** A comment as the Markdown of an editor's thread. The parser is a bundle of its own, loaded for the first thread. */
export async function loadCommentText() {
  const { commentHtml } = await import('./comment-html.lazy')
  return (body: string, repository: Repository): { source: string; isHtml: boolean } => {
    const html = body.length < mostShown ? commentHtml(body, (word) => idLink(repository, word)) : undefined
    if (html === undefined || html.length > mostShown) return { source: unformatted(body), isHtml: false }
    // Screen readers are given the source, so plain words go without tags.
    const isPlain = /^<p>\p{L}[\p{L}\p{N} ,.?!']*<\/p>\n$/u.test(html) && !/www\./i.test(html)
    return { source: isPlain ? html.slice(3, -5) : html, isHtml: true }
  }
}
