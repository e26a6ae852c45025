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

/** Finds a repository id in an id, a `rad://` URL or a web link. */
export function ridIn(text: string): string | undefined {
  const pattern = new RegExp(`(?:^|rad:(?://)?|rad%3A)(z${base58}{20,30})(?![0-9A-Za-z])`)
  const id = pattern.exec(text.trim())?.[1]
  return id && `rad:${id}`
}

/** Finds a patch's or an issue's id, whole or shortened, in an id or a link. */
export function objectIdIn(text: string): string | undefined {
  return /(?:^|\/(?:patches|issues|rad(?::|%3a)z\w+)\/)([0-9a-f]{7,40})(?:$|[/?#])/.exec(text.trim().toLowerCase())?.[1]
}

/** Every word of `text` that could be an id. */
export function idsIn(text: string): string[] {
  return text.match(idWord) ?? []
}

export const idWord = /(?<![\w/-])[0-9a-f]{7,40}(?![\w/-])/g

export function isWebUrl(url: string): boolean {
  return /^https?:\/\//i.test(url) && URL.canParse(url)
}
