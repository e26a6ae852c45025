import { didOf, shortId, shortNid } from '../../model/ids'
import { nameOf } from '../../model/network/people'
import { connectedPeers, seedStatuses } from '../../radicle/node'
import type { Repository } from '../../state/repository'
import { derive, disposeAll, onChange, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { describeDamage } from '../tasks/blocking'
import { group, identityRows } from './repository-rows'
import { problemRow, type Row } from './row'

export const scopeMeanings = {
  all: 'Fetches every peer’s patches, issues and CI results',
  followed:
    'Fetches only from the delegates and the peers you follow. Patches and CI results of anyone else never arrive',
  unseeded: 'Fetches nothing, and offers nothing to others',
} as const

const seedStates = {
  'in sync': { description: 'in sync', look: { icon: 'check', color: 'green' } },
  'out of sync': { description: 'out of sync', look: { icon: 'sync-ignored', color: 'yellow' } },
  blocked: { description: 'blocked', look: { icon: 'circle-slash', color: 'red' } },
} as const

/** The identity, the node, its peers, and how each open repository stands. It asks rad only while it is shown. */
export function nodeList(app: App, isShown: () => boolean): Disposable & { rows(): Row[] } {
  const { workspace, installation } = app
  const network = derive(
    () => {
      const node = workspace.node.value
      const stamps = workspace.repositories.value.map(({ reader }) => reader.updated.value.count)
      return isShown() && node?.running.value && [node.networkChanges.value, ...stamps].join()
    },
    async (wanted) => {
      const rad = installation.profile?.rad
      if (!wanted || !rad) return undefined
      const seeds = workspace.repositories.value.map(
        async ({ rid }) => [rid, await seedStatuses(rad, rid).catch(() => [])] as const,
      )
      const peers = await connectedPeers(rad)
      return {
        peers,
        names: await workspace.namesOf(peers.map(({ nid }) => nid)),
        seeds: new Map(await Promise.all(seeds)),
      }
    },
  )

  const peerRow = (nid: string, note?: string): Row => {
    const policy = workspace.node.value?.peers.value?.find((peer) => peer.nid === nid)
    const own = nid === installation.profile?.nid
    const standing = own ? 'you' : policy && (policy.blocked ? 'blocked' : 'followed')
    const names =
      workspace.repositories.value.find((repository) => nid in repository.people.names.value)?.people.names.value ??
      network.result.value?.names ??
      {}
    return {
      id: nid,
      label: policy?.alias ?? nameOf(names, nid),
      description: [standing, note, didOf(nid)].filter(Boolean).join(' · '),
      look: { icon: policy?.blocked ? 'circle-slash' : 'person' },
      flags: ['peer', standing !== 'you' && (standing ?? 'stranger')],
      operand: { nid },
      tooltip: () => didOf(nid),
    }
  }
  const repositoryRow = (repository: Repository): Row => {
    const { rid, refs } = repository
    const { updated } = repository.reader
    const seeding = repository.seeding.current.value
    // rad shortens a seed's id.
    const blocked = workspace.node.value?.peers.value?.flatMap(({ nid, blocked }) => (blocked ? shortNid(nid) : []))
    const seeds = (network.result.value?.seeds.get(rid) ?? []).map(({ nid, alias, inSync }): Row => ({
      id: nid,
      label: alias || nid,
      ...seedStates[blocked?.includes(nid) ? 'blocked' : inSync ? 'in sync' : 'out of sync'],
    }))
    const damage = (workspace.node.value?.guard.unfetchable.get(rid) ?? []).map((nid) =>
      problemRow('Others cannot fetch from you', `Click to unblock ${repository.people.nameOf(nid)} and fetch`, {
        id: `damage ${nid}`,
        command: 'unblock',
        operand: { nid },
        tooltip: () => describeDamage(app, rid, nid),
      }),
    )
    const heads = updated.value.count > 0 ? [...refs.heads] : []
    return {
      id: rid,
      label: repository.name,
      description: seeding && (seeding === 'unseeded' ? 'not seeded' : `seeded, scope ${seeding}`),
      look: { icon: 'repo' },
      expanded: true,
      flags: ['repository', seeding === 'unseeded' ? 'unseeded' : 'seeded'],
      operand: { rid },
      tooltip: () => [rid, seeding && scopeMeanings[seeding]].filter(Boolean).join('\n'),
      children: () => [
        ...damage,
        ...identityRows(repository, network.result.value?.seeds.get(rid)),
        ...(network.result.value ? [group('Seeds', seeds, { expanded: true })] : []),
        group(
          'Signed Refs',
          heads.map(([nid, head]) => peerRow(nid, shortId(head))),
        ),
      ],
    }
  }
  const rows = (): Row[] => {
    const [profile, node] = [installation.profile, workspace.node.value]
    if (!profile || !node || !isShown()) return []
    const running = node.running.value
    const connected = network.result.value?.peers.map(({ nid, address }) => peerRow(nid, address))
    const tooOld = installation.tooOld.value
    return [
      ...(tooOld === undefined
        ? []
        : [problemRow('rad is too old', tooOld, { id: 'age', command: 'troubleshootRadCliInstallation' })]),
      {
        id: 'identity',
        label: profile.alias,
        description: didOf(profile.nid),
        look: { icon: 'account' },
        flags: ['identity'],
        tooltip: () => `${didOf(profile.nid)}\n${profile.rad.home}`,
      },
      {
        id: 'node',
        label: running ? 'Node running' : 'Node stopped',
        look: running ? { icon: 'broadcast', color: 'green' } : { icon: 'debug-disconnect', color: 'gray' },
        flags: [running ? 'running' : 'stopped'],
      },
      ...(network.problem.value === undefined ? [] : [problemRow('Could not ask the node', network.problem.value)]),
      ...(connected ? [group('Connected Peers', connected, { expanded: true })] : []),
      group(
        'Followed and Blocked',
        (node.peers.value ?? []).map(({ nid }) => peerRow(nid)),
      ),
      ...workspace.repositories.value.map(repositoryRow),
    ]
  }
  const identities = onChange(
    () => isShown() && workspace.repositories.value,
    (shown) => {
      for (const { identity } of shown || []) identity.follow()
    },
  )
  return {
    rows,
    dispose: () => {
      disposeAll([network, identities])
    },
  }
}
