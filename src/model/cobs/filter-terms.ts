import { folded } from '../search/folding'
import { listOf, truncate } from '../text'
import type { CobKind } from './cob'

/** Unlike the other `is:` terms, of which any will do, each of these must hold. */
export const standingTerms = ['is:my-turn', 'is:ready', 'is:conflicting', 'is:landed'] as const
export type StandingTerm = (typeof standingTerms)[number]

export const facetMeanings = {
  is: 'a state',
  author: 'who opened it',
  assignee: 'who is assigned to it',
  reviewer: 'who has reviewed it',
  label: 'a label',
  ci: 'the result of CI',
  path: 'a file or folder that it changes',
  comment: 'words in its comments',
  age: 'the time since its last activity',
}
export type Facet = keyof typeof facetMeanings

export function facetsOf(kind: CobKind): Facet[] {
  const all = Object.keys(facetMeanings) as Facet[]
  return kind === 'patch' ? all : all.filter((facet) => !['reviewer', 'ci', 'path'].includes(facet))
}

const states = {
  patch: ['open', 'draft', 'merged', 'archived', ...standingTerms.map((term) => term.slice(3)), 'awaiting-my-review'],
  issue: ['open', 'solved', 'closed'],
}
const ciStates = ['passed', 'failed', 'running', 'stalled', 'unreadable', 'none']

/** All the values of a facet that has only so many. */
export function fixedValues(facet: Facet, kind: CobKind): readonly string[] | undefined {
  return facet === 'is' ? states[kind] : facet === 'ci' ? ciStates : undefined
}

/** What other forges call the same thing. */
const otherNames = new Map<string, Facet>([
  ...['state', 'status'].map((name) => [name, 'is'] as const),
  ['owner', 'author'],
  ['reviewed-by', 'reviewer'],
  ['file', 'path'],
])
const otherCiStates = new Map([
  ...['failing', 'failure'].map((name) => [name, 'failed'] as const),
  ...['passing', 'success'].map((name) => [name, 'passed'] as const),
  ['pending', 'running'],
])

export interface Term {
  /** As it was typed. */
  text: string
  start: number
  negated: boolean
  /** Absent for a word or a phrase. */
  facet?: Facet | undefined
  /** As it was typed, without the name and the quotes. */
  value: string
  /** The alternatives that `value` lists, folded. */
  values: string[]
}

const quoted = '["“„][^"“”]*["“”]?'
/** A quote counts only at the start of a value, so `5"` is a word. */
const value = `(?:${quoted}|[^\\s,]*)(?:,(?:${quoted}|[^\\s,]*))*\\S*`
const wordPattern = new RegExp(`(-(?![-\\s]|$))?(${quoted}|\\S+)`, 'y')
const facetPattern = new RegExp(`(-)?([a-z-]+):(\\s*)(${value})`, 'iy')
const alternative = new RegExp(`${quoted}|[^,]+`, 'g')

const unquoted = (text: string) => /^["“„]([^"“”]*)["“”]?$/.exec(text)?.[1] ?? /^'(.+)'$/.exec(text)?.[1] ?? text

function matchAt(pattern: RegExp, query: string, start: number): string[] {
  pattern.lastIndex = start
  return pattern.exec(query) ?? []
}

function facetNamed(name: string): Facet | undefined {
  return Object.hasOwn(facetMeanings, name) ? (name as Facet) : otherNames.get(name)
}

function facetTermAt(query: string, start: number): Term | undefined {
  const [text = '', minus, name = '', gap, given = ''] = matchAt(facetPattern, query, start)
  const facet = facetNamed(name.toLowerCase())
  if (!facet) return undefined
  const term = { start, facet, negated: minus !== undefined }
  if (gap && (given === '' || facetNamed(/^-?([a-z-]+):/i.exec(given)?.[1]?.toLowerCase() ?? '')))
    return { ...term, text: text.slice(0, text.indexOf(':') + 1), value: '', values: [] }
  const values = (facet === 'comment' ? [given] : (given.match(alternative) ?? []))
    .map((one) => folded(unquoted(one)))
    .map((one) => (facet === 'ci' ? (otherCiStates.get(one) ?? one) : one))
    .filter(Boolean)
  // Titles begin with the likes of `ci: ` and `status: `.
  const known = facet === 'is' ? Object.values(states).flat() : facet === 'ci' ? ciStates : undefined
  if (gap && known && !values.every((one) => known.includes(one))) return undefined
  return { ...term, text, value: unquoted(given), values }
}

/** Reads `words "a phrase" is:open author:name label:bug,ui -label:wip`. */
export function termsIn(query: string): Term[] {
  const terms: Term[] = []
  for (let start = 0; start < query.length;) {
    const [text = '', minus, word = ''] = matchAt(wordPattern, query, start)
    const term = facetTermAt(query, start) ?? {
      ...{ text, start, negated: minus !== undefined },
      value: unquoted(word),
      values: [folded(unquoted(word))].filter(Boolean),
    }
    if (term.text !== '') terms.push(term)
    start += term.text.length || 1
  }
  return terms
}

export function termFor(facet: Facet, given: string): string {
  return `${facet}:${/[\s,]/.test(given) ? `"${given}"` : given}`
}

const day = 86_400_000
const units: [RegExp, number][] = [
  [/^(m|mins?|minutes?)$/, 60_000],
  [/^(h|hrs?|hours?)$/, 3_600_000],
  [/^(d|days?)$/, day],
  [/^(w|weeks?)$/, 7 * day],
  [/^(mo|mon|months?)$/, 30 * day],
  [/^(y|years?)$/, 365 * day],
]

/** `2w` and `>2w` mean at least two weeks, and `<2w` less. */
export function ageIn(given: string): { ms: number; isLess: boolean } | undefined {
  const [, sign, amount, unit = ''] = /^(?:([<>])=?)?(\d+(?:\.\d+)?) ?([a-z]+)$/.exec(given) ?? []
  const ms = units.find(([names]) => names.test(unit))?.[1]
  return ms === undefined ? undefined : { ms: Number(amount) * ms, isLess: sign === '<' }
}

/** What is wrong with a term, as a sentence. */
export function termProblem({ text, facet, values }: Term, kind: CobKind): string | undefined {
  const named = `“${truncate(text, 40)}”`
  if (!facet)
    return /^-?(?!rad:|did:)[a-z][a-z-]*:[^\s:/]/i.test(text)
      ? `${named} is an unknown term, so it is searched for as a word.`
      : undefined
  if (!facetsOf(kind).includes(facet)) return `${named} is an unknown term for issues. Only patches have it.`
  if (values.length === 0) return `${named} needs a value, and is ignored without one.`
  if (facet === 'age' && !values.every(ageIn))
    return `${named} is an unknown term. Write an age like age:2w for older, or age:<3d for newer.`
  const known = fixedValues(facet, kind)
  return known && !values.every((one) => known.includes(one))
    ? `${named} is an unknown term. The values of ${facet}: are ${listOf(known, known.length)}.`
    : undefined
}
