import type { CiState } from './ci'
import type { Cob } from './cob'
import { awaitsReviewBy, type Patch } from './patch'

const facets = ['is', 'author', 'label', 'ci'] as const
type Facet = (typeof facets)[number]

export const awaitingMyReview = 'is:awaiting-my-review'

export interface FilterContext {
  me: string
  nameOf(nid: string): string
  ciOf(patch: Patch): CiState
}

export interface Filter {
  words: string[]
  facets: Partial<Record<Facet, string[]>>
}

/** Reads `words is:open author:name label:bug ci:failed is:awaiting-my-review`. */
export function parseFilter(query: string): Filter {
  const filter: Filter = { words: [], facets: {} }
  for (const term of query.toLowerCase().split(/\s+/).filter(Boolean)) {
    const facet = facets.find((name) => term.startsWith(`${name}:`))
    if (facet) (filter.facets[facet] ??= []).push(term.slice(facet.length + 1))
    else filter.words.push(term)
  }
  return filter
}

/** Every word and every facet must match; of several values for one facet, any will do. */
export function matches(filter: Filter, cob: Cob, context: FilterContext): boolean {
  const author = context.nameOf(cob.author).toLowerCase()
  const tests: Record<Facet, (value: string) => boolean> = {
    is: (value) =>
      `is:${value}` === awaitingMyReview
        ? cob.kind === 'patch' && awaitsReviewBy(cob, context.me)
        : cob.status === value || (value === 'closed' && cob.status === 'solved'),
    author: (value) =>
      [author.split(' ')[0], cob.author.toLowerCase()].includes(value) || (value === 'me' && cob.author === context.me),
    label: (value) => cob.labels.some((label) => label.toLowerCase() === value),
    ci: (value) => cob.kind === 'patch' && context.ciOf(cob) === value,
  }
  const text = `${cob.title} ${cob.labels.join(' ')} ${author}`.toLowerCase()
  return (
    filter.words.every((word) => text.includes(word) || (word.length >= 4 && cob.id.startsWith(word))) &&
    facets.every((facet) => filter.facets[facet]?.some(tests[facet]) ?? true)
  )
}
