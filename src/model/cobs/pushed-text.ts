import type { Edit } from './discussion'

/** A push option is one line, and rad drops what follows `<!--`. Where that alters a text, a later step corrects it. */
export function asPushed(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').replaceAll('<!--', '<!-')
}

/** A new patch is pushed with its title alone, and its description follows within this time. */
const descriptionDelayMs = 60_000

/** The versions of a revision's note, without the first if that only stood in until the full text was saved. */
export function withoutStandIn(edits: readonly Edit[]): readonly Edit[] {
  const [first, second] = edits
  if (!first || first.author !== second?.author) return edits
  const stoodIn =
    first.body === '' ? second.at - first.at <= descriptionDelayMs : first.body === asPushed(second.body).trim()
  return stoodIn ? edits.slice(1) : edits
}
