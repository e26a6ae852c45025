import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { offerNewRevisions } from '../../src/app/tasks/checkout'
import { readShownVersion } from '../../src/git/blobs'
import { describeChange } from '../../src/model/changes/change'
import { latestRevision } from '../../src/model/cobs/patch'
import { open, project } from '../support/host'

async function setUp(files = { 'a.txt': 'theirs\n' }) {
  const { sandbox, maintainer, contributor } = project({ 'a.txt': 'a\n', '.gitattributes': '*.bin filter=lfs -text\n' })
  const { id, head } = contributor.openPatch('Change', files)
  const host = await open(maintainer)
  const worktree = join(sandbox.root, 'linked')
  return {
    ...{ sandbox, maintainer, contributor, host, id, head, worktree, ui: host.ui },
    linked: Object.assign(Object.create(maintainer), { path: worktree }),
    inWorktree: () => (host.ui.answer(worktree), host.run('checkoutPatchInWorktree', { id })),
    async revise() {
      const next = contributor.commit('Again', { 'a.txt': 'again\n' })
      contributor.revise(id)
      await host.patch(id)
      return next
    },
  }
}

test('checkoutPatch names an edit in the way and stashes it, and checkoutDefaultBranch leads back', async () => {
  const { maintainer, host, ui, id, head } = await setUp()
  maintainer.write({ 'a.txt': 'mine\n' })
  await host.run('checkoutPatch', { id })
  expect(ui.told.at(-1).message).toContain('Your changes to a.txt are in the way')
  await ui.press('Stash')
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(head)
  expect(maintainer.git('show', 'stash:a.txt')).toBe('mine')
  expect([...host.repository.checkouts.byPatch.value.keys()]).toEqual([id])
  await host.run('checkoutDefaultBranch', { id })
  expect(maintainer.git('branch', '--show-current')).toBe('main')
  expect(host.repository.checkouts.byPatch.value.size).toBe(0)
})

test('checkoutPatchRevision checks out the revision that is chosen', async () => {
  const { maintainer, host, ui, id, head, revise } = await setUp()
  await revise()
  ui.answer('Revision 1')
  await host.run('checkoutPatchRevision', { id })
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(head)
})

test('checkoutPatchInWorktree opens a new worktree, which is then named as holding the branch', async () => {
  const { host, ui, id, worktree, inWorktree } = await setUp()
  await inWorktree()
  expect(readFileSync(join(worktree, 'a.txt'), 'utf8')).toBe('theirs\n')
  expect(ui.shown.at(-1)).toEqual({ type: 'openFolder', what: [worktree, true] })
  await host.run('checkoutPatch', { id })
  expect(ui.told.at(-1).message).toContain(`checked out in the worktree ${worktree}`)
})

test('a new revision of the checked-out patch is offered, and New Worktree gets it past the edits here', async () => {
  const { maintainer, host, ui, id, head, worktree, linked, revise } = await setUp()
  await host.run('checkoutPatch', { id })
  const offers = offerNewRevisions(host.app)
  maintainer.write({ 'a.txt': 'mine\n' })
  const next = await revise()
  await expect.poll(() => ui.told.at(-1)?.message).toBe('“Change” has a new revision.')
  offers.dispose()
  await ui.press('Check Out Revision 2')
  ui.answer(worktree)
  await ui.press('New Worktree')
  expect(linked.git('rev-parse', 'HEAD')).toBe(next)
  expect(linked.git('rev-parse', '--abbrev-ref', '@{upstream}')).toBe(`rad/patches/${id}`)
  expect(maintainer.git('rev-parse', 'HEAD'), 'this working copy stays').toBe(head)
  expect(maintainer.git('status', '--short')).toBe('M a.txt')
})

test('a second worktree of a patch moves its own branch to another revision', async () => {
  const { host, id, head, linked, inWorktree, revise } = await setUp()
  await host.run('checkoutPatch', { id })
  await revise()
  await inWorktree()
  await (await open(linked)).run('checkoutPatch', { id, revision: id })
  expect(linked.git('rev-parse', 'HEAD')).toBe(head)
  expect(linked.git('branch', '--show-current')).toBe(`patch/${id.slice(0, 7)}-2`)
})

describe('a worktree whose folder was deleted', () => {
  test('does not hold the patch back, nor its own path', async () => {
    const { maintainer, host, id, head, worktree, inWorktree } = await setUp()
    await inWorktree()
    rmSync(worktree, { recursive: true })
    await inWorktree()
    expect(existsSync(join(worktree, 'a.txt')), 'it is made again').toBe(true)
    rmSync(worktree, { recursive: true })
    await host.run('checkoutPatch', { id })
    expect(maintainer.git('rev-parse', 'HEAD')).toBe(head)
  })

  test('does not hold the default branch back, and other missing worktrees stay known', async () => {
    const { sandbox, maintainer, host, id, worktree } = await setUp()
    const other = join(sandbox.root, 'other')
    await host.run('checkoutPatch', { id })
    maintainer.git('worktree', 'add', worktree, 'main')
    maintainer.git('worktree', 'add', other)
    rmSync(worktree, { recursive: true })
    renameSync(other, `${other}-moved`)
    await host.run('checkoutDefaultBranch')
    expect(maintainer.git('branch', '--show-current')).toBe('main')
    expect(maintainer.git('worktree', 'list')).toContain(other)
  })

  test('is left alone if it is locked', async () => {
    const { maintainer, host, ui, id, worktree, inWorktree } = await setUp()
    await inWorktree()
    maintainer.git('worktree', 'lock', worktree)
    rmSync(worktree, { recursive: true })
    await host.run('checkoutPatch', { id })
    expect(ui.told.at(-1).message).toContain(`checked out in the worktree ${worktree}`)
  })
})

describe('Git LFS', () => {
  const content = 'the content\n'
  const sha256 = createHash('sha256').update(content).digest('hex')
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256}\nsize ${content.length}\n`
  const files = { 'a.txt': 'theirs\n', 'big.bin': pointer }
  const store = (checkout, bytes) => {
    const folder = join(checkout.path, '.git', 'lfs', 'objects', sha256.slice(0, 2), sha256.slice(2, 4))
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, sha256), bytes)
  }
  const hasLfs = spawnSync('git', ['lfs', 'version']).status === 0

  test('a failing filter changes nothing, not even the branches', async () => {
    const { maintainer, host, id } = await setUp(files)
    maintainer.git('config', 'filter.lfs.smudge', 'false')
    maintainer.git('config', 'filter.lfs.required', 'true')
    maintainer.git('switch', '--detach')
    maintainer.commit('Mine')
    await expect(host.run('checkoutPatch', { id })).rejects.toThrow(/Nothing was changed.*big\.bin/s)
    expect(maintainer.git('status', '--short')).toBe('')
    expect(maintainer.git('for-each-ref', '--format=%(refname:short)', 'refs/heads')).toBe('main')
  })

  test('a file that is checked out as a pointer is named', async () => {
    const { host, ui, id } = await setUp(files)
    await host.run('checkoutPatch', { id })
    expect(ui.told.at(-1).message).toContain('big.bin holds a Git LFS pointer in place of its content')
  })

  test('with the real git-lfs, a missing object is a pointer, and one that is here is its content', async ({
    skip,
  }) => {
    skip(!hasLfs, 'git-lfs is not installed')
    const { sandbox, maintainer, host, ui, id } = await setUp({
      ...files,
      'lost.bin': pointer.replace(sha256, 'a'.repeat(64)),
    })
    maintainer.git('init', '--bare', sandbox.folder('lfs-server'))
    maintainer.git('config', 'lfs.url', `file://${sandbox.folder('lfs-server')}`)
    maintainer.git('lfs', 'install', '--local')
    store(maintainer, content)
    await host.run('checkoutPatch', { id })
    expect(ui.told.at(-1).message).toMatch(/^lost\.bin holds a Git LFS pointer/)
    expect(readFileSync(join(maintainer.path, 'big.bin'), 'utf8')).toBe(content)
    expect(maintainer.git('status', '--short')).toBe('')
  })

  test('a diff names such a file, and shows its content once that is on this machine', async () => {
    const { maintainer, host, id } = await setUp(files)
    const { diffs, storage, copies } = host.repository
    const [plain, file] = await diffs.files(latestRevision(await host.patch(id)))
    const shown = async () => (await readShownVersion(storage, file.new, copies.value)).toString()
    expect(describeChange(plain)).toEqual(['+1 −1'])
    expect(describeChange(file)).toEqual(['Git LFS'])
    expect(await shown()).toBe(
      `${pointer}\nThis file is stored with Git LFS, and its content is not on this machine.\n`,
    )
    store(maintainer, content.toUpperCase())
    expect(await shown(), 'a damaged object is not shown').toContain('not on this machine')
    store(maintainer, content)
    expect(await shown()).toBe(content)
  })
})
