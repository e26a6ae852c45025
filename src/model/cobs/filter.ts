import type { CiState } from '../ci/ci'
import { append } from '../grouping'
import { nidIn, objectIdIn, shortNid } from '../ids'
import { folded } from '../search/folding'
import type { Cob } from './cob'
import { ageIn, standingTerms, termsIn, type Facet, type StandingTerm, type Term } from './filter-terms'
import { awaitsReviewBy, type Patch } from './patch'

export interface FilterContext {
  me: string
  now(): number
  nameOf(nid: string): string
  ciOf(patch: Patch): CiState
  holds(term: StandingTerm, patch: Patch): boolean
  /** Folded, and undefined while they are not known. */
  pathsOf(patch: Patch): readonly string[] | undefined
  /** The folded texts of its comments and reviews. */
  commentsOf(cob: Cob): readonly string[]
}

/** Undefined when the answer is not known, which satisfies neither a term nor its negation. */
type Test = (cob: Cob, context: FilterContext) => boolean | undefined

/** Each clause must hold, and of its tests any will do. */
export type Filter = readonly (readonly Test[])[]

function wordTest({ value, values: [word = ''] }: Term): Test {
  const id = objectIdIn(value) ?? /^#?([0-9a-f]{4,6})$/.exec(word)?.[1]
  return (cob, context) =>
    folded(`${cob.title} ${cob.labels.join(' ')} ${context.nameOf(cob.author)}`).includes(word) ||
    (id !== undefined && cob.id.startsWith(id))
}

function personTest({ value, values }: Term, peopleOf: (cob: Cob) => readonly string[]): Test {
  const linked = nidIn(value)
  const wanted = new Set([folded(value), ...values].flatMap((name) => [name, name.replace(/^@?(did:key:)?/, '')]))
  const starts = [...wanted].filter((name) => /^z6mk\w{3}/.test(name)).map((name) => name.replace(/\.+$/, ''))
  return (cob, context) =>
    peopleOf(cob).some((nid) => {
      const name = folded(context.nameOf(nid))
      const names = [name, name.split(' ')[0] ?? '', nid.toLowerCase(), ...(nid === context.me ? ['me'] : [])]
      return (
        nid === linked ||
        names.some((one) => wanted.has(one)) ||
        starts.some((start) => nid.toLowerCase().startsWith(start) || start === folded(shortNid(nid)))
      )
    })
}

/** Any part of a path fits, and `./` is its start. With a `*`, which stands for anything, the pattern must reach the path's end. */
function fitsPath(pattern: string, path: string): boolean {
  const parts = pattern.replace(/^\.\//, '\0/').replaceAll('**/', '*').split('*')
  const [whole, end = ''] = [`\0/${path}`, parts.pop()]
  if (parts.length === 0) return whole.includes(end)
  let at = 0
  for (const part of parts) {
    const found = whole.indexOf(part, at)
    if (found < 0) return false
    at = found + part.length
  }
  return whole.slice(at).endsWith(end)
}

function isTest(value: string): Test {
  const standing = standingTerms.find((term) => term === `is:${value}`)
  if (standing) return (cob, context) => cob.kind === 'patch' && context.holds(standing, cob)
  if (value === 'awaiting-my-review') return (cob, { me }) => cob.kind === 'patch' && awaitsReviewBy(cob, me)
  return ({ status }) => status === value || (value === 'closed' && status === 'solved')
}

function reviewersOf(cob: Cob): string[] {
  return cob.kind === 'patch' ? cob.revisions.flatMap(({ reviews }) => reviews.map(({ author }) => author)) : []
}

const facetTests: Record<Facet, (term: Term) => Test> = {
  is: ({ values }) => {
    const tests = values.map(isTest)
    return (cob, context) => tests.some((test) => test(cob, context))
  },
  author: (term) => personTest(term, ({ author }) => [author]),
  assignee: (term) => personTest(term, ({ assignees }) => assignees),
  reviewer: (term) => personTest(term, reviewersOf),
  label: ({ value, values }) => {
    // A label can hold a comma.
    const wanted = [folded(value), ...values]
    return ({ labels }) => labels.some((label) => wanted.includes(folded(label)))
  },
  ci:
    ({ values }) =>
    (cob, context) => {
      const state = cob.kind === 'patch' && context.ciOf(cob)
      return state === 'loading' ? undefined : state && values.includes(state)
    },
  path:
    ({ values }) =>
    (cob, context) =>
      cob.kind === 'patch' && context.pathsOf(cob)?.some((path) => values.some((pattern) => fitsPath(pattern, path))),
  comment:
    ({ values }) =>
    (cob, context) =>
      context.commentsOf(cob).some((text) => values.some((words) => text.includes(words))),
  age: ({ values }) => {
    const ages = values.flatMap((value) => ageIn(value) ?? [])
    return (cob, context) => ages.some(({ ms, isLess }) => context.now() - cob.updatedAt < ms === isLess)
  },
}

/** Of several terms of one facet any will do. Words, negations, ages and standings must each hold. */
export function parseFilter(query: string): Filter {
  const clauses = new Map<Facet | Term, Test[]>()
  for (const term of termsIn(query).filter(({ values }) => values.length > 0)) {
    const { facet, negated, values } = term
    const test = facet ? facetTests[facet](term) : wordTest(term)
    const isStanding = facet === 'is' && standingTerms.some((standing) => values.includes(standing.slice(3)))
    const standsAlone = !facet || negated || isStanding || facet === 'age'
    append(clauses, standsAlone ? term : facet, negated ? (cob, context) => test(cob, context) === false : test)
  }
  // Some tests make git work on each patch that reaches them, so those come last.
  const isCostly = (key: Facet | Term) =>
    Number(typeof key === 'string' ? key === 'ci' || key === 'path' : key.facet !== undefined)
  return [...clauses].sort(([a], [b]) => isCostly(a) - isCostly(b)).map(([, tests]) => tests)
}

export function matches(filter: Filter, cob: Cob, context: FilterContext): boolean {
  return filter.every((tests) => tests.some((test) => test(cob, context)))
}
