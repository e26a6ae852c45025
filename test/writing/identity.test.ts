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

test('the passphrase is asked for once, checked, and reaches only the child that signs', async () => {
  const { sandbox, maintainer, id, place } = setUp()
  const rad = faultyRad(sandbox)
  rad.on('', `[ -n "$RAD_PASSPHRASE" ] && echo "$1 $2" >> ${sandbox.root}/told`)
  const ask = vi.fn(async (_, check) => {
    expect([await check('wrong'), await check(''), await check(passphrase)]).toEqual([false, false, true])
    return { passphrase, remember: true }
  })
  const host = await open(maintainer, { ask, settings: { rad: rad.path } })
  expect(ask).not.toHaveBeenCalled()
  await host.send(id, place, { text: 'One' })
  await host.send(id, place, { text: 'Two' })
  await (await open(maintainer, { secrets: host.secrets })).send(id, place, { text: 'Three' })
  expect(ask).toHaveBeenCalledOnce()
  expect(maintainer.comments(id)).toEqual(['One', 'Two', 'Three'])
  expect(new Set(readFileSync(join(sandbox.root, 'told'), 'utf8').trim().split(/ ?\n/))).toEqual(
    new Set(['auth', 'cob update']),
  )
  expect(host.log.lines.join()).not.toContain(passphrase)
})

test('a cancelled prompt keeps the draft', async () => {
  const { maintainer, id, place } = setUp()
  const host = await open(maintainer, { ask: async () => undefined })
  await expect(host.send(id, place, { text: 'Kept' })).rejects.toMatchObject({ code: 'cancelled' })
  expect(host.drafts.all.value.map(({ content }) => content.text)).toEqual(['Kept'])
})

test('a key in ssh-agent never prompts, and de-authenticating removes that key alone', async () => {
  const { sandbox, maintainer, id, place } = setUp()
  const socket = join(sandbox.root, 'agent')
  sandbox.spawn('agent', 'ssh-agent', ['-D', '-a', socket], sandbox.env)
  await until('the agent', () => existsSync(socket))
  const other = new Peer(sandbox, 'other', passphrase)
  for (const peer of [maintainer.peer, other]) {
    peer.env.SSH_AUTH_SOCK = socket
    peer.rad('auth')
  }
  const host = await open(maintainer)
  await host.send(id, place, { text: 'Signed by the agent' })
  expect(await host.signer.forget(host.repository.profile)).toBe(true)
  expect([await agentHasKey(socket, maintainer.peer.home), await agentHasKey(socket, other.home)]).toEqual([
    false,
    true,
  ])
  await expect(host.send(id, place, { text: 'Locked' })).rejects.toThrow('asked for a passphrase')
})
