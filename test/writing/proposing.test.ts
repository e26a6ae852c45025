import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { uncommitted } from '../../src/git/branches'
import { latestRevision } from '../../src/model/cobs/patch'
import { readBox } from '../../src/writing/merging/box'
import { continuedPatch, planPush } from '../../src/writing/proposing/plan'
import { openPatch, revisePatch } from '../../src/writing/proposing/propose'
import { open, project } from '../support/host'
import { setHook, setRule } from '../support/merging'

async function setUp(passphrase = '') {
  const { sandbox, maintainer: author } = project(undefined, passphrase)
  const rad = faultyRad(sandbox)
  author.git('remote', 'rename', 'rad', 'origin')
  author.git('switch', '--create', 'größe')
  author.commit('Work', { one: '' })
  const host = await open(author, {
    settings: { 'advanced.pathToRadBinary': rad.path },
    ask: async () => ({ passphrase, remember: false }),
  })
  const source = () => ({
    repository: host.repository,
    copy: host.copy,
    branch: author.git('branch', '--show-current') || 'HEAD',
  })
  const show = async (more = {}) => {
    const wish = { target: 'main', ...more }
    await host.repository.reader.refresh()
    return { ...wish, ...(await planPush(source(), wish)) }
  }
  const propose = async (content: object | null = { title: 'Work', text: '' }, shown?) => {
    if (content) host.drafts.save(host.refOf(source().branch), { type: 'new' }, content)
    return openPatch(host.publisher, source(), shown ?? (await show()))
  }
  const revise = async (patch, text = 'Revise', shown?) => {
    host.drafts.save(host.refOf(patch), { type: 'revision', branch: source().branch }, { text })
    return revisePatch(host.publisher, source(), shown ?? (await show({ patch })))
  }
  return {
    author,
    rad,
    host,
    source,
    show,
    propose,
    revise,
    latest: async (id) => latestRevision(await host.patch(id)),
  }
}

test('a patch is opened with any text, and becomes its branch’s', async () => {
  const { host, propose } = await setUp('sample passphrase')
  const [title, text] = ['-Größe "it\'s"', '# Über\n\n<!-- kept --> 🎉']
  const id = await propose({ title, text, asDraft: true })
  expect(await host.patch(id)).toMatchObject({ title, status: 'draft', revisions: [{ body: text }] })
  expect(host.repository.checkouts.patchIn(host.copy).id).toBe(id)
})

test('a branch with no commit of its own is refused', async () => {
  const { author, show } = await setUp()
  author.git('reset', '--hard', 'main')
  await expect(show()).rejects.toThrow('has no commit that main lacks')
})

test('an amended commit becomes a revision with any note, drops nothing, and can be withdrawn', async () => {
  const { author, host, show, propose, revise, latest } = await setUp()
  const id = await propose()
  await expect(revise(id)).rejects.toThrow('a revision of the patch already')
  author.write({ one: 'amended' })
  author.git('commit', '--all', '--amend', '--message', 'Amended')
  expect((await show({ patch: id })).overtaken).toEqual([])
  const revision = await revise(id, 'Geändert:\n"alles"')
  expect(await latest(id)).toMatchObject({ body: 'Geändert:\n"alles"', head: author.git('rev-parse', 'HEAD') })
  await host.intend(id, { type: 'delete', post: revision })
  expect((await host.patch(id)).revisions).toHaveLength(1)
})

test('a try that pushed and then failed is finished, not repeated', async () => {
  const { rad, host, propose } = await setUp()
  rad.on('cob update', 'exit 1')
  await expect(propose({ title: 'Größe', text: 'Über' })).rejects.toThrow()
  rad.mend()
  await propose(null)
  expect(host.repository.patches.all.value.map(({ title }) => title)).toEqual(['Größe'])
})

test('a patch can target another branch that has an agreed head', async () => {
  const { author, host, show, propose } = await setUp()
  setRule(author, 'refs/heads/next', { allow: 'delegates', threshold: 1 })
  author.git('push', '-o', 'no-sync', 'origin', 'main:next')
  const id = await propose({ title: 'Für next', text: '' }, await show({ target: 'next' }))
  expect(await host.patch(id)).toMatchObject({ title: 'Für next', targetBranch: 'next' })
})

test('a commit made after the form was shown is not pushed', async () => {
  const { author, host, show, propose } = await setUp()
  const shown = await show()
  author.commit('Unseen')
  await expect(propose(undefined, shown)).rejects.toMatchObject({ code: 'moved' })
  expect(host.repository.patches.all.value).toEqual([])
  expect(host.drafts.all.value).toHaveLength(1)
})

test('a pre-push hook refuses a patch, with the key unlocked by passphrase', async () => {
  const { author, host, propose } = await setUp('sample passphrase')
  setHook(author, 'pre-push', 'read from id to old; echo "no $from to $to"; exit 1')
  await expect(propose()).rejects.toThrow('no refs/heads/größe to refs/patches')
  expect(host.repository.patches.all.value).toEqual([])
})

test('staged, unstaged and untracked changes are told apart', async () => {
  const { author, host } = await setUp()
  author.write({ staged: '', one: 'edited', loose: '' })
  author.git('add', 'staged')
  expect(await uncommitted(host.copy.git)).toEqual({ staged: ['staged'], edited: ['one'], untracked: ['loose'] })
})

test('a branch keeps an upstream on another forge, and is still known as the patch’s', async () => {
  const { author, host, propose, revise } = await setUp()
  author.git('config', 'branch.größe.remote', 'forge')
  author.git('config', 'branch.größe.merge', 'refs/heads/größe')
  const id = await propose()
  author.commit('More')
  await revise(id)
  expect(author.git('config', '--get-regexp', 'branch.größe.(remote|merge)')).toBe(
    'branch.größe.remote forge\nbranch.größe.merge refs/heads/größe',
  )
  expect(host.copy.head.value.patch).toBe(id)
})

test('a detached HEAD opens a patch, and updates it', async () => {
  const { author, source, propose, revise, latest } = await setUp()
  author.git('switch', '--detach')
  const id = await propose()
  const head = author.commit('More')
  expect((await continuedPatch(source())).id).toBe(id)
  await revise(id)
  expect((await latest(id)).head).toBe(head)
})

test('a stacked patch keeps its base when it is updated, and each patch names the other', async () => {
  const { author, host, propose, revise, latest } = await setUp()
  const lower = await propose()
  author.git('switch', '--create', 'upper')
  author.commit('Upper', { two: '' })
  const upper = await propose({ title: 'Upper', text: '' })
  author.commit('More', { three: '' })
  await revise(upper)
  expect((await latest(upper)).base).toBe((await latest(lower)).head)
  const box = async (id) => readBox(host.repository, await host.patch(id), await latest(id))
  expect(await box(upper)).toMatchObject({ landing: { beneath: [{ id: lower }] }, above: [] })
  expect(await box(lower)).toMatchObject({ landing: { beneath: [] }, above: [{ id: upper }] })
})

test('a branch on top of a patch can be based on the target instead', async () => {
  const { author, show, propose, latest } = await setUp()
  await propose()
  author.git('switch', '--create', 'upper')
  author.commit('Upper', { two: '' })
  const base = author.git('rev-parse', 'main')
  expect((await latest(await propose({ title: 'Both', text: '' }, await show({ base })))).base).toBe(base)
})

test('the commits of a newer revision from elsewhere are named before they are dropped', async () => {
  const { author, show, propose, revise } = await setUp()
  const id = await propose()
  author.commit('Mine', { two: '' })
  const before = await show({ patch: id })
  const elsewhere = author.git('commit-tree', '-p', 'HEAD~', '-m', 'From elsewhere', 'main^{tree}')
  author.git('push', '-o', 'no-sync', '-o', 'patch.message=More', 'origin', `${elsewhere}:refs/heads/patches/${id}`)
  await expect(revise(id, 'Revise', before)).rejects.toMatchObject({ code: 'moved' })
  expect((await show({ patch: id })).overtaken).toMatchObject([{ number: 2, dropped: [{ subject: 'From elsewhere' }] }])
})

test('an archived patch takes no revision', async () => {
  const { author, host, propose, revise } = await setUp()
  const id = await propose()
  await host.intend(id, { type: 'status', status: 'archived' })
  author.commit('More')
  await expect(revise(id)).rejects.toThrow('Reopen it first')
})
