import type { CiState } from '../ci/ci'
import type { Cob } from './cob'
import { awaitsReviewBy, type Patch } from './patch'

const facets = ['is', 'author', 'label', 'ci', 'assignee'] as const
type Facet = (typeof facets)[number]

export const awaitingMyReview = 'is:awaiting-my-review'

/** Unlike the other `is:` terms, of which any will do, each of these must hold. */
export const standingTerms = ['is:my-turn', 'is:ready', 'is:conflicting'] as const
export type StandingTerm = (typeof standingTerms)[number]

export interface FilterContext {
  me: string
  nameOf(nid: string): string
  ciOf(patch: Patch): CiState
  holds(term: StandingTerm, patch: Patch): boolean
}

export interface Filter {
  words: string[]
  standings: StandingTerm[]
  facets: Partial<Record<Facet, string[]>>
}

/** Reads `words is:open author:name label:bug ci:failed is:awaiting-my-review`. */
export function parseFilter(query: string): Filter {
  const filter: Filter = { words: [], standings: [], facets: {} }
  for (const term of query.toLowerCase().split(/\s+/).filter(Boolean)) {
    const facet = facets.find((name) => term.startsWith(`${name}:`))
    const standing = standingTerms.find((known) => known === term)
    if (standing) filter.standings.push(standing)
    else if (facet) (filter.facets[facet] ??= []).push(term.slice(facet.length + 1))
    else filter.words.push(term)
  }
  return filter
}

/** Every word and every facet must match; of several values for one facet, any will do. */
export function matches(filter: Filter, cob: Cob, context: FilterContext): boolean {
  const author = context.nameOf(cob.author).toLowerCase()
  const names = (nid: string, value: string) =>
    [context.nameOf(nid).toLowerCase().split(' ')[0], nid.toLowerCase()].includes(value) ||
    (value === 'me' && nid === context.me)
  const tests: Record<Facet, (value: string) => boolean> = {
    is: (value) =>
      `is:${value}` === awaitingMyReview
        ? cob.kind === 'patch' && awaitsReviewBy(cob, context.me)
        : cob.status === value || (value === 'closed' && cob.status === 'solved'),
    author: (value) => names(cob.author, value),
    assignee: (value) => cob.assignees.some((nid) => names(nid, value)),
    label: (value) => cob.labels.some((label) => label.toLowerCase() === value),
    ci: (value) => cob.kind === 'patch' && context.ciOf(cob) === value,
  }
  const text = `${cob.title} ${cob.labels.join(' ')} ${author}`.toLowerCase()
  return (
    filter.words.every((word) => text.includes(word) || (word.length >= 4 && cob.id.startsWith(word))) &&
    facets.every((facet) => filter.facets[facet]?.some(tests[facet]) ?? true) &&
    filter.standings.every((term) => cob.kind === 'patch' && context.holds(term, cob))
  )
}
