import { shortNid } from '../ids'
import { truncate } from '../text'

/** Display names by node id. */
export type Names = Readonly<Record<string, string>>

/** People choose their own alias, so one that two of them share gets part of the node id too. */
export function namesFrom(aliases: ReadonlyMap<string, string>): Names {
  const clean = [...aliases].map(([nid, alias]) => [nid, truncate(alias.replace(/\p{C}/gu, ''), 32)] as const)
  const uses = new Map<string, number>()
  for (const [, alias] of clean) uses.set(alias, (uses.get(alias) ?? 0) + 1)
  return Object.fromEntries(
    clean
      .filter(([, alias]) => alias !== '')
      .map(([nid, alias]) => [nid, uses.get(alias) === 1 ? alias : `${alias} (${shortNid(nid)})`]),
  )
}

export function nameOf(names: Names, nid: string): string {
  return Object.hasOwn(names, nid) ? (names[nid] ?? nid) : shortNid(nid)
}
