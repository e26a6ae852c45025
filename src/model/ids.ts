const base58 = '[1-9A-HJ-NP-Za-km-z]'

export const oidPattern = /^[0-9a-f]{40}$/
export const nidPattern = new RegExp(`^z6Mk${base58}{44}$`)
export const ridPattern = new RegExp(`^rad:z${base58}{20,30}$`)

export function shortId(id: string): string {
  return id.slice(0, 7)
}

export function shortNid(nid: string): string {
  return `${nid.slice(0, 7)}…${nid.slice(-7)}`
}

export function bareNid(didOrNid: string): string {
  return didOrNid.replace(/^did:key:/, '')
}

export function didOf(nid: string): string {
  return `did:key:${nid}`
}

const openers = /[\s<([{`'"“‘«„*_]/
const closers = /[\s>)\]}`'"”’»“*_.,;:!?…。]/

/** An id or a link without what a sentence puts around it: quotes, brackets, Markdown's marks or a full stop. */
export function unwrapped(text: string): string {
  const inner = /^\s*\[[^\]]*\]\((\S+)\)[\s.,;:!?]*$/.exec(text)?.[1] ?? text
  let [from, to] = [0, inner.length]
  while (from < to && openers.test(inner.charAt(from))) from++
  while (to > from && closers.test(inner.charAt(to - 1))) to--
  return inner.slice(from, to)
}

/** Finds a repository id in an id, a `rad://` URL, a web link or a seed's address for git. */
export function ridIn(text: string): string | undefined {
  const after = (start: string) =>
    new RegExp(`(?:${start})(z${base58}{20,30})(?![0-9A-Za-z])`).exec(unwrapped(text))?.[1]
  const id = after('^|rad:(?://)?|rad%3[Aa]') ?? after('^https?://[^/]+/(?:[^/]+/)*')
  return id && `rad:${id}`
}

/** Finds the node id in a DID, a web link or an address, unless the text names several. */
export function nidIn(text: string | undefined): string | undefined {
  const found = text?.match(new RegExp(`(?<=^|[^0-9A-Za-z]|%3[Aa])z6Mk${base58}{44}(?![0-9A-Za-z])`, 'g'))
  return new Set(found).size === 1 ? found?.[0] : undefined
}

/** What may stand in front of an id that is by itself: `#`, `patch`, `commit:` or `rad issue show`. */
const idLabel = /^(?:rad )?(?:(?:patch|issue|revision|commit)(?: [a-z]+)?:? )?/
/** What stands in front of an id in a link or a ref. */
const idFolder = /(?:^|\/)(?:patch(?:es)?|issues?|commits?|xyz\.radicle\.(?:patch|issue)|rad(?::|%3a)z\w+)\//
const objectId = new RegExp(`(?:^[#!]?|${idFolder.source})([0-9a-f]{7,40})(?:$|[/?#])`)

/** Finds the id of a patch, an issue or a commit, whole or shortened, in an id, a branch's name or a link. */
export function objectIdIn(text: string): string | undefined {
  return objectId.exec(unwrapped(unwrapped(text).toLowerCase().replace(idLabel, '')))?.[1]
}

/** Every word of `text` that could be an id. */
export function idsIn(text: string): string[] {
  return text.match(idWord) ?? []
}

export const idWord = /(?<![\w/-])[0-9a-f]{7,40}(?![\w/-])/g

export function isWebUrl(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url)
}
