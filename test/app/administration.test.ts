import { expect, test } from 'vitest'
import { privateRepository, updateIdentity } from '../../sandbox/private-network.ts'
import { until } from '../../sandbox/until.ts'
import { actionsOn, identityText } from '../../src/app/diffs/identity-text'
import { identityChangeHandlers } from '../../src/app/handlers/identity-changes'
import { newSandbox, open, project } from '../support/host'
import { menuOf } from '../support/menus'
import { nodeView } from '../support/node-view'

const documentOf = (checkout) => JSON.parse(checkout.rad('inspect', '--identity'))

/** A window with its Node view, and with tabs for the diffs of identity changes. */
async function windowOn(checkout) {
  const opened = await open(checkout)
  const tabs = []
  const handlers = identityChangeHandlers(opened.app, {
    inFront: () => tabs.at(-1),
    open: async (rid, revision, title) => tabs.push({ rid, revision, title, side: 'new' }),
  })
  const host = { ...opened, run: (name, operand?) => handlers[name]?.run(operand) ?? opened.run(name, operand) }
  return { host, tabs, view: nodeView(host) }
}

/** A private repository with two delegates. */
function twoDelegates() {
  const { maintainer, contributor } = project()
  contributor.pushMain()
  updateIdentity(maintainer, 'Add a delegate', `--delegate=did:key:${contributor.peer.nid}`, '--visibility=private')
  return { maintainer, contributor }
}

test('a peer is allowed, clones, and is made a delegate whose merge is needed too', async () => {
  const { owner, guest } = await privateRepository(newSandbox())
  const did = `did:key:${guest.nid}`
  const { host, view } = await windowOn(owner)
  const blocked = 'z6MkoeoJRgbWQJ57EGkqzp7Pz3SdPLkdvVSWftHdfWJeqvRQ'
  await host.run('block', { nid: blocked })
  await until('the guest’s alias', async () => (await host.workspace.namesOf([guest.nid]))[guest.nid])
  await view.press(/^Allowed Peers/, 'allowPeer', { typed: `"${did}",` }, true)
  expect(
    host.ui.asked.at(-2).choices,
    'a peer who never wrote here is named, and a blocked one is marked and last',
  ).toMatchObject([{ label: 'contributor', description: did }, { description: `blocked · did:key:${blocked}` }])
  expect(host.ui.asked.at(-1)).toMatchObject({ detail: expect.stringContaining(did), button: 'Allow' })
  await expect.poll(view.text).toContain(`not known to have it · ${did}`)
  const colleague = await owner.cloneTo(guest)
  await expect.poll(view.text).toContain(`has your changes · ${did}`)

  colleague.pushMain()
  colleague.announce()
  await expect.poll(view.text).toContain('Signed Refs, 2')
  await view.press(/^Delegates/, 'addDelegate', guest.nid, '2 of 2', true)
  await expect.poll(view.text).toContain('Delegates, 2 of 2 to merge')
  await expect.poll(() => documentOf(colleague).threshold).toBe(2)
})

test('a sole delegate disallows a peer, and makes the repository public after two questions', async () => {
  const { maintainer, contributor } = project()
  updateIdentity(maintainer, 'Close it', '--visibility=private', `--allow=did:key:${contributor.peer.nid}`)
  const { host, view } = await windowOn(maintainer)
  await view.press(new RegExp(contributor.peer.nid), 'disallowPeer', true)
  expect(documentOf(maintainer).visibility).toEqual({ type: 'private' })

  await expect(view.press(/^Private/, 'makePublic', true, false)).rejects.toMatchObject({ code: 'cancelled' })
  expect(maintainer.rad('inspect', '--visibility')).toBe('private')
  await view.press(/^Private/, 'makePublic', true, true)
  expect(host.ui.asked.at(-1).button).toBe('Make Public for Good')
  expect(maintainer.rad('inspect', '--visibility')).toBe('public')
})

test.each([
  { name: 'editRepository', row: /^Private/, answers: ['Description', 'Second thoughts'], title: /Second thoughts/ },
  { name: 'setThreshold', row: /^Delegates/, answers: ['2 of 2'], title: /Require 2 delegates/ },
  { name: 'removeDelegate', row: /^(contributor|z6Mk\S+), did:key/, answers: [], title: /Remove/ },
])('with two delegates $name makes a proposal, which its row withdraws', async ({ name, row, answers, title }) => {
  const { host, view } = await windowOn(twoDelegates().maintainer)
  await view.press(row, name, ...answers, true)
  expect(host.ui.asked.at(-1).button).toBe('Propose')
  const proposal = /1 accepted, 2 needed/
  expect((await view.row(proposal)).label).toMatch(title)
  await view.press(proposal, 'withdrawIdentityChange', true)
  await expect.poll(view.text).not.toContain('Proposed Changes')
})

test('a proposal is accepted from its diff, by what it changes and not by its title', async () => {
  const { maintainer, contributor } = twoDelegates()
  updateIdentity(contributor, 'Fix a typo', '--visibility=public')
  const { host, tabs, view } = await windowOn(maintainer)
  const row = await view.row(/^Fix a typo, 1 accepted, 2 needed/)
  expect(row.command).toBe('openIdentityChange')
  await host.run(row.command, row.operand)
  expect(await identityText(host.app, tabs[0])).toMatch(new RegExp(`accepted: .*, did:key:${contributor.peer.nid}`))
  expect(actionsOn(host.app, tabs[0])).toBe('vote')

  host.ui.answer(true, () => maintainer.rad('inspect', '--visibility') === 'private')
  await host.run('acceptIdentityChange')
  expect(host.ui.asked[0].detail).toContain('Make the repository public')
  expect(host.ui.asked[1].detail).toContain('This cannot be undone')
  await view.row(/^Public/)
  expect(await identityText(host.app, tabs[0])).toContain('accepted: maintainer')
  expect(maintainer.rad('inspect', '--visibility')).toBe('public')
})

test('a proposal is rejected from its row', async () => {
  const { maintainer, contributor } = twoDelegates()
  updateIdentity(contributor, 'Open up', '--visibility=public')
  const { host, view } = await windowOn(maintainer)
  await view.press(/^Open up/, 'rejectIdentityChange', true)
  expect(host.ui.told.at(-1).message).toBe('The proposal is rejected')
  expect(maintainer.rad('inspect', '--visibility')).toBe('private')
})

test('one who is no delegate is offered no change, and is refused one', async () => {
  const { host, view } = await windowOn(project().contributor)
  await until('the identity', () => view.text().includes('Delegates'))
  expect(menuOf('node', await view.row(/^Delegates/))).toEqual([])
  await expect(host.run('addDelegate')).rejects.toThrow('a delegate')
})
