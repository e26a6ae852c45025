import type { Names } from '../network/people'

const folded = (text: string) => text.normalize().toLowerCase()
/** A name that two people share is shown with part of the id after it. An alias itself has no space. */
const aliasIn = (name: string) => name.split(' ', 1)[0] ?? ''

const indexes = new WeakMap<Names, Map<string, string[]>>()

function peopleCalled(names: Names, alias: string): readonly string[] {
  let index = indexes.get(names)
  if (!index) {
    indexes.set(names, (index = new Map<string, string[]>()))
    for (const [nid, name] of Object.entries(names)) {
      const key = folded(aliasIn(name))
      const known = index.get(key)
      if (known) known.push(nid)
      else index.set(key, [nid])
    }
  }
  return index.get(folded(alias)) ?? []
}

/** Code and quotations speak to nobody. */
function ownWords(text: string): string {
  let fence: string | undefined
  const lines = text.split('\n').filter((line) => {
    const mark = /^\s*(`{3,}(?![^`]*`)|~{3,})/.exec(line)?.[1]
    const wasOpen = fence !== undefined
    if (mark && (fence === undefined || mark.startsWith(fence))) fence = wasOpen ? undefined : mark
    return !wasOpen && fence === undefined && !/^\s*>/.test(line)
  })
  return lines.join('\n').replace(/`{1,2}[^`\n]+`{1,2}/g, ' ')
}

/** Whom the word after an `@` can mean. The punctuation of the sentence may follow the name. */
function meantBy(word: string, names: Names): readonly string[] {
  const nid = /^(?:did:key:)?(z6Mk[1-9A-HJ-NP-Za-km-z]{44})(?![\p{L}\p{N}])/u.exec(word)?.[1]
  if (nid !== undefined) return [nid]
  for (let name = word; name !== '';) {
    const found = peopleCalled(names, name)
    const shorter = name.replace(/(?:['’]s|[\p{P}~>])$/u, '')
    if (found.length > 0 || shorter === name) return found
    name = shorter
  }
  return []
}

/** Whether a text has an `@` and a name or id that can mean only this person. */
export function mentions(text: string, nid: string, names: Names): boolean {
  if (!text.includes('@')) return false
  return [...ownWords(text).matchAll(/(?<![\p{L}\p{N}/@\\.+-])@([^\s@,，、]{1,80})/gu)].some(([, word = '']) => {
    const [first, second] = meantBy(word, names)
    return first === nid && second === undefined
  })
}

export interface Mention {
  nid: string
  name: string
  /** What to write so that it means this person alone: the alias, or else the id. */
  text: string
}

/** The start of a mention at the end of a text, with its `@`. */
export function mentionBeingTyped(before: string): string | undefined {
  return /(?<=^|[\s(])@[^\s@]{0,32}$/u.exec(before)?.[0]
}

/** The people whose names hold what was typed after `@`. Those of `near` come first, and then names that begin so. */
export function mentionsFor(typed: string, names: Names, near: ReadonlySet<string> = new Set()): Mention[] {
  const wanted = folded(typed.replace(/^@/, ''))
  const rank = ([nid, name]: [string, string]) => (near.has(nid) ? 0 : 2) + (folded(name).startsWith(wanted) ? 0 : 1)
  return Object.entries(names)
    .filter(([, name]) => folded(aliasIn(name)).includes(wanted))
    .sort((a, b) => rank(a) - rank(b) || a[1].localeCompare(b[1]))
    .slice(0, 8)
    .map(([nid, name]) => ({ nid, name, text: mentions(`@${name}`, nid, names) ? `@${name}` : `@did:key:${nid}` }))
}
