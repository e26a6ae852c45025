import { Failure } from '../../model/failure'
import { didOf, nidIn } from '../../model/ids'
import { stopNode } from '../../radicle/node'
import type { PolicyVerb } from '../../radicle/policy'
import { isKeyEncrypted } from '../../radicle/profile'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { choosePeer, chooseSender, knownPeers } from '../pick-peer'
import { blockPeer, peerName, unblockPeer } from '../tasks/blocking'
import { inboxOf } from '../tasks/inbox'
import { changePolicy, ensureNodeRunning } from '../tasks/node'
import { requireIdentity } from '../tasks/profile'
import { peersBehind } from '../tasks/spam'
import { repositoryHandlers } from './repositories'
import { syncHandlers } from './sync'

async function pickPeer(app: App, verb: PolicyVerb, operand: Operand): Promise<string> {
  const named = nidIn(operand.nid ?? '')
  if (named !== undefined) return named
  const policies = app.workspace.node.value?.peers.value ?? []
  const already = policies.filter(({ blocked }) => blocked === verb.endsWith('block')).map(({ nid }) => nid)
  const known = await knownPeers(app)
  const nids = verb.startsWith('un') ? already : known.filter((nid) => !already.includes(nid))
  return choosePeer(app, `Which peer do you want to ${verb}?`, nids, known)
}

async function block(app: App, operand: Operand): Promise<void> {
  const { rid, notification } = operand
  if (rid === undefined || notification === undefined) return blockPeer(app, await pickPeer(app, 'block', operand))
  // A row of the inbox does not say whom it would block.
  return blockPeer(app, await chooseSender(app, inboxOf(app, rid), notification, peersBehind), { asks: true })
}

export function networkHandlers(app: App): Handlers {
  const { installation, signer, ui } = app
  const setPolicy = (verb: PolicyVerb) =>
    command(`${verb} the peer`, async (operand) => changePolicy(app, await pickPeer(app, verb, operand), verb))
  return {
    ...syncHandlers(app),
    ...repositoryHandlers(app),
    startNode: command('start the node', () => ensureNodeRunning(app)),
    stopNode: command('stop the node', () =>
      ui.busy('Stopping the Radicle node', () => stopNode(installation.requireProfile().rad)),
    ),
    follow: setPolicy('follow'),
    unfollow: setPolicy('unfollow'),
    block: command('block the peer', (operand) => block(app, operand)),
    unblock: command('unblock the peer', async (operand) => {
      const nid = await pickPeer(app, 'unblock', operand)
      if (await unblockPeer(app, nid)) return
      ui.warn(`${peerName(app, nid)} is unblocked, but some of their work could not be fetched yet.`, {
        ...(!app.workspace.node.value?.running.value && { 'Start Node': () => ui.execute('startNode') }),
        Retry: () => ui.execute('unblock', { nid }),
      })
    }),
    copyDid: command('copy your DID', async () => {
      await ui.copy(didOf(installation.requireProfile().nid))
      ui.mention('Copied your DID')
    }),
    createIdentity: command('create an identity', async () => {
      if (installation.profile)
        throw new Failure('invalid', `You have an identity already, with the alias ${installation.profile.alias}.`)
      await requireIdentity(app)
    }),
    deAuthCurrentIdentity: command('de-authenticate', async () => {
      const profile = installation.requireProfile()
      const wasInAgent = await signer.forget(profile)
      if (!(await isKeyEncrypted(profile.rad.home))) ui.inform('Your key has no passphrase, so it cannot be locked.')
      else
        ui.inform(
          `The passphrase of ${profile.alias} is forgotten${wasInAgent ? ', and the key was removed from ssh-agent' : ''}.`,
        )
    }),
  }
}
