import { join } from 'node:path'
import type { Scope } from './project'
import { tableRows, unexpectedOutput, type Rad } from './rad'

export type Seeding = Scope | 'unseeded'

export type PolicyVerb = 'follow' | 'unfollow' | 'block' | 'unblock'

export interface PeerPolicy {
  nid: string
  alias: string | undefined
  blocked: boolean
}

export function policyFile(home: string): string {
  return join(home, 'node', 'policies.db')
}

export async function readSeeding(rad: Rad, rid: string): Promise<Seeding> {
  const said = await rad.text(['inspect', rid, '--policy'])
  if (said.includes('not being seeded')) return 'unseeded'
  const scope = /scope `(all|followed)`/.exec(said)?.[1]
  if (!scope) throw unexpectedOutput(said)
  return scope as Scope
}

export async function setSeeding(rad: Rad, rid: string, seeding: Seeding): Promise<void> {
  await rad.text(seeding === 'unseeded' ? ['unseed', rid] : ['seed', rid, '--scope', seeding, '--no-fetch'])
}

export async function readPeerPolicies(rad: Rad): Promise<PeerPolicy[]> {
  return tableRows(await rad.text(['follow'])).flatMap((row) => {
    const [, nid, alias, policy] = /^did:key:(\w+) +(\S*) +(allow|block)$/.exec(row) ?? []
    return nid ? { nid, alias: alias === 'n/a' || alias === '' ? undefined : alias, blocked: policy === 'block' } : []
  })
}

export async function setPeerPolicy(rad: Rad, verb: PolicyVerb, nid: string): Promise<void> {
  await rad.text([verb, nid])
}
