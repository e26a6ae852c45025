import { installAdapter, runAdapter, startBroker } from './broker.ts'
import { Author, Forge } from './forge.ts'
import { twoPeers } from './network.ts'
import { Peer } from './peer.ts'
import * as files from './sample-files.ts'
import { hoursAgo, writeHistory } from './sample-history.ts'
import type { Sandbox } from './sandbox.ts'
import { until } from './until.ts'

/**
 * A project with patches in every state, and their CI results. All of it is sample data. It needs only rad and its
 * helper: the three peers share a storage, and the adapter's results are signed with the CI node's key here.
 */
export async function sampleProject(sandbox: Sandbox) {
  const { maintainer, contributor } = twoPeers(
    sandbox,
    { ...files.projectFiles, ...files.clashing.base },
    '',
    'timespan',
  )
  for (const copy of [maintainer, contributor]) {
    copy.git('config', 'user.name', copy.peer.alias)
    copy.git('config', 'user.email', `${copy.peer.alias}@example.com`)
  }
  const ci = new Peer(sandbox, 'ci-node').shareStorageOf(maintainer.peer)
  for (const { nid, alias } of [contributor.peer, ci]) maintainer.rad('follow', nid, '--alias', alias)
  const adapter = await installAdapter(sandbox)
  const [forge, signer] = [new Forge(maintainer), new Author(ci.alias, ci.privateKey())]
  const test = (commit: string, hours: number) => {
    const { log, passed } = runAdapter(adapter, ci, maintainer.rid, commit)
    forge.run(signer, commit, passed ? 'Succeeded' : 'Failed', { log, at: hoursAgo(hours) })
  }
  writeHistory({ maintainer, contributor, test })
  forge.flush()
  for (const kind of ['patch', 'issue']) maintainer.rad(kind, 'cache')

  // Committed now, since someone may be at work in this copy by the time that it is proposed.
  contributor.git('switch', '--create', 'soak', 'main')
  const message = 'Run a soak test in CI\n\nIt takes three minutes, so there is time to follow its log.'
  contributor.commit(message, { 'ci.sh': files.soakTest })
  contributor.git('switch', 'main')
  const settings = { ...adapter.settings, 'radicle.ci.testCommand': files.testCommand }
  return { maintainer, contributor, ci, adapter, settings }
}

export type Sample = Awaited<ReturnType<typeof sampleProject>>

/** Starts the three nodes. The contributor and the CI node each fetch the project into a storage of their own. */
export async function startNodes({ maintainer, contributor, ci }: Sample): Promise<void> {
  const others = [ci, contributor.peer]
  for (const peer of others) peer.leaveSharedStorage()
  await maintainer.peer.start()
  await ci.start(maintainer.peer)
  await contributor.peer.start(maintainer.peer, ci)
  for (const peer of others) {
    peer.rad('seed', maintainer.rid, '--scope', 'all', '--no-fetch')
    await until(`the project to reach ${peer.alias}`, () => {
      peer.rad('sync', maintainer.rid, '--fetch', '--seed', maintainer.peer.nid)
      return peer.rad('inspect', maintainer.rid, '--sigrefs').includes(peer.nid)
    })
  }
}

/** Starts the broker on the CI node, and opens a patch whose run lasts long enough to be watched. */
export async function startCi({ maintainer, contributor, ci, adapter }: Sample): Promise<void> {
  await startBroker(ci, adapter)
  contributor.git('push', '-o', 'no-sync', 'rad', 'soak:refs/patches')
  contributor.announce()
  const commit = contributor.git('rev-parse', 'soak')
  const shown = () => maintainer.peer.run('rad-job', ['show', commit], { cwd: maintainer.path })
  await until('the soak test to start', () => shown().includes('Started'), 60_000)
}

/** The sample project, with its nodes and its broker running. */
export async function sampleNetwork(sandbox: Sandbox): Promise<Sample> {
  const sample = await sampleProject(sandbox)
  await startNodes(sample)
  await startCi(sample)
  return sample
}
