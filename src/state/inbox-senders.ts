import { shortId } from '../model/ids'
import type { InboxRow } from '../radicle/inbox'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import type { People } from './people'

/** Gives every peer whom a notification may be from. */
export type SendersOf = (row: Pick<InboxRow, 'kind' | 'name' | 'alias'>) => string[]

/**
 * rad names a sender only by an alias, which anyone can take. So the sender is looked for among the peers who hold a
 * ref of the notification's subject, and several can fit.
 */
export function inboxSenders(refs: SignedRefs, people: People, own: string): SendersOf {
  const byName = new Map<string, string[]>()
  for (const [type, objects] of Object.entries(refs.objects)) {
    for (const [id, tips] of objects) {
      const key = `${type} ${type === 'branch' ? id : shortId(id)}`
      byName.set(key, [...(byName.get(key) ?? []), ...tips.keys()])
    }
  }
  return ({ kind, name, alias }) => {
    const others = (nids: Iterable<string>) => [...new Set(nids)].filter((nid) => nid !== own)
    // Whoever deleted a branch holds it no longer.
    const holders = others(byName.get(`${kind} ${name}`) ?? [])
    const aliasOf = (nid: string) => people.names.value[nid]?.split(' ')[0]
    const fitting = (nids: string[]) => nids.filter((nid) => alias === '' || (aliasOf(nid) ?? alias) === alias)
    return [fitting(holders), fitting(others(refs.heads.keys())), holders].find((nids) => nids.length > 0) ?? []
  }
}
