import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { pickRepository } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { busy, mention } from '../../editor/notify'
import { didOf, shortNid } from '../../model/ids'
import { isNodeRunning, startNode, stopNode } from '../../radicle/node'
import { setPeerPolicy, setSeeding } from '../../radicle/policy'
import type { Scope } from '../../radicle/project'
import { nodeView, scopeMeanings } from './node-view'
import { choosePeer, nidIn } from './peer-choice'

export function askForScope(): Promise<Scope> {
  return choose<Scope>('Whose work should be fetched?', [
    { value: 'all', label: 'All peers', description: 'recommended', detail: scopeMeanings.all },
    { value: 'followed', label: 'Followed peers', detail: scopeMeanings.followed },
  ])
}

export async function ensureNodeRunning(app: App): Promise<void> {
  const profile = app.installation.requireProfile()
  if (await isNodeRunning(profile.rad)) return
  const signing = await app.signer.unlock(profile, { agent: false })
  await busy('Starting the Radicle node', () => startNode(profile.rad, signing))
  app.workspace.node.value?.reconnect()
}

export function nodeFeature(app: App): Feature {
  const { workspace, installation } = app

  const setPolicy = (verb: 'follow' | 'unfollow' | 'block' | 'unblock') =>
    command(`${verb} the peer`, async (operand) => {
      const { rad, nid: own } = installation.requireProfile()
      const policies = workspace.node.value?.peers.value ?? []
      const names = Object.fromEntries(
        workspace.repositories.value.flatMap((repository) => Object.entries(repository.people.names.value)),
      )
      const listed = (blocked: boolean) => policies.filter((peer) => peer.blocked === blocked).map((peer) => peer.nid)
      const already = listed(verb.endsWith('block'))
      const nids = verb.startsWith('un')
        ? already
        : Object.keys(names).filter((nid) => nid !== own && !already.includes(nid))
      const nid =
        nidIn(operand.nid) ?? (await choosePeer(`Whom to ${verb}?`, nids, (peer) => names[peer] ?? shortNid(peer)))
      await setPeerPolicy(rad, verb, nid)
      await workspace.node.value?.refreshPolicies()
    })
  const seed = (what: string, stop = false) =>
    command(what, async (operand) => {
      const { profile, rid } = await pickRepository(app, operand)
      await setSeeding(profile.rad, rid, stop ? 'unseeded' : await askForScope())
      await workspace.node.value?.refreshPolicies()
    })

  return {
    parts: nodeView(app),
    commands: {
      startNode: command('start the node', () => ensureNodeRunning(app)),
      stopNode: command('stop the node', () =>
        busy('Stopping the Radicle node', () => stopNode(installation.requireProfile().rad)),
      ),
      seed: seed('seed the repository'),
      changeScope: seed('change the scope'),
      unseed: seed('stop seeding the repository', true),
      follow: setPolicy('follow'),
      unfollow: setPolicy('unfollow'),
      block: setPolicy('block'),
      unblock: setPolicy('unblock'),
      copyDid: command('copy your DID', async () => {
        await vscode.env.clipboard.writeText(didOf(installation.requireProfile().nid))
        mention('Copied your DID')
      }),
    },
  }
}
