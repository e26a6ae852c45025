import { postsOf, type Cob, type Found } from '../cobs/cob'
import { folded } from './folding'

interface Text {
  text: string
  folded: string
}

export type PostPassage = Text & { type: 'post'; found: Found }

/** A text that can be searched, and where it is from. */
export type Passage = PostPassage | (Text & ({ type: 'commit'; id: string } | { type: 'path' }))

/** A patch or an issue that changes is a new object, so what is kept for one is never out of date. */
const posts = new WeakMap<Cob, PostPassage[]>()

export function postPassages(cob: Cob): PostPassage[] {
  const passages =
    posts.get(cob) ??
    [...postsOf(cob)].map((found) => ({
      type: 'post' as const,
      found,
      text: found.post.body,
      folded: folded(found.post.body),
    }))
  posts.set(cob, passages)
  return passages
}

export function commitPassage({ id, message }: { id: string; message: string }): Passage {
  return { type: 'commit', id, text: message, folded: folded(message) }
}

export function pathPassage(path: string): Passage {
  return { type: 'path', text: path, folded: folded(path) }
}

/** The words of a search, folded. What stands in quotes is one. */
export function wordsIn(query: string): string[] {
  const parts = folded(query).matchAll(/(?<!\S)"([^"]*)"?|\S+/g)
  return [...new Set([...parts].map(([whole, quoted]) => (quoted ?? whole).trim()))].filter(Boolean)
}

/** Whether each word is in the folded `heading` or in some passage. */
export function holdsAll(words: readonly string[], heading: string, passages: readonly Passage[]): boolean {
  return words.every((word) => heading.includes(word) || passages.some((passage) => passage.folded.includes(word)))
}

/** The passages that hold the most of the words, each with where the words are in its folded form. */
export function bestPassages(
  words: readonly string[],
  passages: readonly Passage[],
): { passage: Passage; at: number }[] {
  const phrase = words.join(' ')
  const scored = passages.map((passage) => {
    const places = words.map((word) => passage.folded.indexOf(word)).filter((at) => at >= 0)
    const together = passage.folded.indexOf(phrase)
    return { passage, at: together < 0 ? Math.min(...places) : together, score: places.length, together }
  })
  const best = scored.reduce((most, { score }) => Math.max(most, score), 1)
  const kept = scored.filter(({ score }) => score === best)
  const written = kept.flatMap(({ passage }) => (passage.type === 'post' ? passage.folded : []))
  // A description is often a copy of the commit's message.
  const isCopy = ({ type, folded: text }: Passage, at: number) =>
    type === 'commit' && written.some((other) => other.includes(text.slice(at, at + 40).trim()))
  return kept
    .filter(({ passage, at }) => !isCopy(passage, at))
    .sort((a, b) => Number(a.together < 0) - Number(b.together < 0))
}
