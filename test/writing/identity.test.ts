import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { Peer } from '../../sandbox/peer.ts'
import { until } from '../../sandbox/until.ts'
import { agentHasKey } from '../../src/radicle/ssh-agent'
import { open, project } from '../support/host'

const passphrase = 'sample pässphrase'

function setUp() {
  const { sandbox, maintainer, contributor } = project(undefined, passphrase)
  const { id } = contributor.openPatch('Change', { one: '' })
  return { sandbox, maintainer, id, place: { type: 'comment', revision: id } }
}

test('the prompt accepts only the right passphrase', async () => {
  const { maintainer, id, place } = setUp()
  const accepted = {}
  const ask = async (_, check) => {
    for (const [name, text] of Object.entries({ wrong: 'wrong', empty: '', right: passphrase }))
      accepted[name] = await check(text)
    return { passphrase, remember: false }
  }
  await (await open(maintainer, { ask })).send(id, place, { text: 'One' })
  expect(accepted).toEqual({ wrong: false, empty: false, right: true })
})

test('a remembered passphrase is asked for once, at the first write, for every window', async () => {
  const { maintainer, id, place } = setUp()
  const ask = vi.fn(async () => ({ passphrase, remember: true }))
  const host = await open(maintainer, { ask })
  expect(ask).not.toHaveBeenCalled()
  await host.send(id, place, { text: 'One' })
  await host.send(id, place, { text: 'Two' })
  await (await open(maintainer, { secrets: host.secrets })).send(id, place, { text: 'Three' })
  expect(ask).toHaveBeenCalledOnce()
  expect(maintainer.comments(id)).toEqual(['One', 'Two', 'Three'])
})

test('the passphrase reaches only the children that check it and that sign, and never the log', async () => {
  const { sandbox, maintainer, id, place } = setUp()
  const rad = faultyRad(sandbox)
  rad.on('', `[ -n "$RAD_PASSPHRASE" ] && echo "$1 $2" >> ${sandbox.root}/told`)
  const ask = async (_, check) => (await check(passphrase), { passphrase, remember: true })
  const host = await open(maintainer, { ask, settings: { 'advanced.pathToRadBinary': rad.path } })
  for (const text of ['One', 'Two']) await host.send(id, place, { text })
  const told = readFileSync(join(sandbox.root, 'told'), 'utf8').trim().split(/ ?\n/)
  expect(new Set(told)).toEqual(new Set(['auth', 'cob update']))
  expect(host.log.lines.join()).not.toContain(passphrase)
})

test('a cancelled prompt keeps the draft', async () => {
  const { maintainer, id, place } = setUp()
  const host = await open(maintainer, { ask: async () => undefined })
  await expect(host.send(id, place, { text: 'Kept' })).rejects.toMatchObject({ code: 'cancelled' })
  expect(host.drafts.all.value.map(({ content }) => content.text)).toEqual(['Kept'])
})

/** An agent that holds the maintainer's key and another's. */
async function withAgent() {
  const { sandbox, maintainer, id, place } = setUp()
  const socket = join(sandbox.root, 'agent')
  sandbox.spawn('agent', 'ssh-agent', ['-D', '-a', socket], sandbox.env)
  await until('the agent', () => existsSync(socket))
  const other = new Peer(sandbox, 'other', passphrase)
  for (const peer of [maintainer.peer, other]) {
    peer.env.SSH_AUTH_SOCK = socket
    peer.rad('auth')
  }
  return { maintainer, id, place, socket, other, host: await open(maintainer) }
}

test('a key in ssh-agent never prompts', async () => {
  const { maintainer, id, place, host } = await withAgent()
  await host.send(id, place, { text: 'Signed by the agent' })
  expect(maintainer.comments(id)).toEqual(['Signed by the agent'])
})

test('de-authenticating removes this key from ssh-agent, and no other', async () => {
  const { maintainer, id, place, socket, other, host } = await withAgent()
  expect(await host.signer.forget(host.repository.profile), 'it was in the agent').toBe(true)
  expect(await agentHasKey(socket, maintainer.peer.home), 'this key').toBe(false)
  expect(await agentHasKey(socket, other.home), 'the other key').toBe(true)
  await expect(host.send(id, place, { text: 'Locked' })).rejects.toThrow('asked for a passphrase')
})
