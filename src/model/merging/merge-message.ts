import type { Patch } from '../cobs/patch'
import { shortId } from '../ids'

export interface Credited {
  author: { name: string; email: string }
  trailers: readonly string[]
}

export function personOf({ author }: Pick<Credited, 'author'>): string {
  return `${author.name} <${author.email}>`
}

/** As `git commit --cleanup=whitespace` leaves it, so that a line starting with `#` stays. */
export function tidyMessage(text: string): string {
  const lines = text.replaceAll('\0', '').split(/\r?\n/)
  const tidy = lines.map((line) => line.trimEnd()).join('\n')
  return tidy
    .replace(/\n{3,}/g, '\n\n')
    .replace(/^\n+/, '')
    .trimEnd()
}

/** Code, in which a comment is text, or else a comment. One that is not closed runs to the end, which keeps this linear. */
const codeOrComment = /^ {0,3}(```|~~~)[^]*?(?:^ {0,3}\1|(?![^]))|^(?: {4}|\t).*|`[^`\n]*`|<!--[^]*?(-->|(?![^]))/gm

/** A description without its HTML comments, such as the hints of a template. */
function withoutComments(description: string): string {
  return description.replace(codeOrComment, (all, _, closing?: string) => (closing ? '' : all))
}

export function mergeMessage(patch: Patch): string {
  return `Merge patch ${shortId(patch.id)}: ${patch.title}`
}

/** For a commit by the first of these commits' authors. The others are co-authors, and every trailer is kept once. */
export function squashMessage(patch: Patch, commits: readonly Credited[]): string {
  const first = commits[0]?.author.email.toLowerCase()
  const others = commits.filter(({ author }) => author.email.toLowerCase() !== first)
  const trailers = new Map<string, string>()
  const all = [
    ...commits.flatMap((commit) => commit.trailers),
    ...others.map((commit) => `Co-authored-by: ${personOf(commit)}`),
    `Patch: ${patch.id}`,
  ]
  for (const line of all) if (!trailers.has(line.toLowerCase())) trailers.set(line.toLowerCase(), line)
  // A description made from commit messages holds their trailers too.
  const description = withoutComments(patch.revisions[0].body)
    .split('\n')
    .filter((line) => !trailers.has(line.trim().toLowerCase()))
  return tidyMessage([patch.title, description.join('\n'), [...trailers.values()].join('\n')].join('\n\n'))
}
