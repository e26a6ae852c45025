import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { openPatch, revisePatch } from '../../src/writing/proposals'
import { open, project } from '../support/host'

async function setUp(passphrase = '') {
  const { sandbox, maintainer } = project(undefined, passphrase)
  const rad = faultyRad(sandbox)
  maintainer.git('remote', 'rename', 'rad', 'origin')
  maintainer.git('switch', '--create', 'größe')
  const host = await open(maintainer, {
    settings: { rad: rad.path },
    ask: async () => ({ passphrase, remember: false }),
  })
  const propose = (content?) => {
    if (content) host.drafts.save(host.refOf('größe'), { type: 'new' }, content)
    return openPatch(host.publisher, host.repository, host.copy, 'größe')
  }
  const revise = async (id, text) => {
    host.drafts.save(host.refOf(id), { type: 'revision', branch: 'größe' }, { text })
    return revisePatch(host.publisher, host.repository, host.copy, await host.patch(id), 'größe')
  }
  return { maintainer, rad, host, propose, revise }
}

test('a patch is opened, amended and its revision withdrawn, with any text', async () => {
  const { maintainer, host, propose, revise } = await setUp('sample passphrase')
  await expect(propose({ title: 'Empty', text: '' })).rejects.toThrow('has no commit that main lacks')
  maintainer.commit('Work', { one: '' })
  const [title, text] = ['-Größe "it\'s"', '# Über\n\n<!-- kept --> 🎉']
  const id = await propose({ title, text, asDraft: true })
  expect(await host.patch(id)).toMatchObject({ title, status: 'draft', revisions: [{ body: text }] })
  expect(host.repository.checkouts.patchIn(host.copy).id).toBe(id)

  await expect(revise(id, 'Same')).rejects.toThrow('a revision of the patch already')
  maintainer.git('commit', '--amend', '--message', 'Amended')
  const revision = await revise(id, 'Geändert:\n"alles"')
  expect((await host.patch(id)).revisions[1]).toMatchObject({
    body: 'Geändert:\n"alles"',
    head: maintainer.git('rev-parse', 'HEAD'),
  })
  await host.intend(id, { type: 'delete', post: revision })
  expect((await host.patch(id)).revisions).toHaveLength(1)
})

test('a try that pushed and then failed is finished, not repeated', async () => {
  const { maintainer, rad, host, propose } = await setUp()
  maintainer.commit('Work', { one: '' })
  rad.on('cob update', 'exit 1')
  await expect(propose({ title: 'Größe', text: 'Über' })).rejects.toThrow()
  rad.mend()
  await propose()
  expect(host.repository.patches.all.value.map(({ title }) => title)).toEqual(['Größe'])
})

test('a patch can target another branch that the delegates agree on', async () => {
  const { maintainer, host, propose } = await setUp()
  const rules = JSON.stringify({ 'refs/heads/next': { allow: 'delegates', threshold: 1 } })
  maintainer.rad(
    'id',
    'update',
    '--repo',
    maintainer.rid,
    '--title',
    'Next',
    '--description',
    'Sample',
    '--payload',
    'xyz.radicle.crefs',
    'rules',
    rules,
    '--no-confirm',
  )
  maintainer.git('push', '-o', 'no-sync', 'origin', 'main:next')
  maintainer.commit('Work', { one: '' })
  const id = await propose({ title: 'Für next', text: '', targetBranch: 'next' })
  expect(await host.patch(id)).toMatchObject({ title: 'Für next', targetBranch: 'next' })
})
