import { isNodeRunning, startNode } from '../../radicle/node'
import { setPeerPolicy, setSeeding, type PolicyVerb, type Seeding } from '../../radicle/policy'
import type { App } from '../app'

export async function ensureNodeRunning(app: App): Promise<void> {
  const profile = app.installation.requireProfile()
  if (await isNodeRunning(profile.rad)) return
  const signing = await app.signer.unlock(profile, { agent: false })
  await app.ui.busy('Starting the Radicle node', () => startNode(profile.rad, signing))
  app.workspace.node.value?.reconnect()
}

export async function changeSeeding({ installation, workspace }: App, rid: string, seeding: Seeding): Promise<void> {
  await setSeeding(installation.requireProfile().rad, rid, seeding)
  await workspace.node.value?.refreshPolicies()
}

export async function changePolicy({ installation, workspace }: App, nid: string, verb: PolicyVerb): Promise<void> {
  await setPeerPolicy(installation.requireProfile().rad, verb, nid)
  await workspace.node.value?.refreshPolicies()
}
