import { diffArrays } from 'diff'

/** Past this many edits, little of the old text is left to keep. */
const maxEditLength = 2000

/**
 * Radicle stores a suggestion in composed Unicode, though the code may spell an accent as two characters. This gives
 * the suggested lines with each letter that they leave alone spelled as in `original`.
 */
export function spelledLike(original: readonly string[], suggested: string[]): string[] {
  const before = original.join('\n')
  if (before === before.normalize() || suggested.length === 0) return suggested
  const lettersOf = (text: string) => [...new Intl.Segmenter().segment(text)].map(({ segment }) => segment)
  const [old, proposed] = [lettersOf(before), lettersOf(suggested.join('\n'))]
  const composed = (letters: string[]) => letters.map((letter) => letter.normalize())
  const changes = diffArrays(composed(old), composed(proposed), { maxEditLength })
  // With no other change, composing the accents is what was suggested.
  if (!changes?.some(({ added, removed }) => added || removed)) return suggested
  let at = 0
  const letters = changes.flatMap(({ added, removed, value }) => {
    if (added) return value
    at += value.length
    return removed ? [] : old.slice(at - value.length, at)
  })
  return letters.join('').split('\n')
}
