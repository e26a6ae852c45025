import { existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { beginResolving, finishResolving, openConflict, settleFile } from '../../../src/writing/merging/resolution'
import { openBox, patchBehind, published } from '../../support/merging'

async function conflicted(method = 'rebase', prepare = (_) => _) {
  const setUp = patchBehind('a.txt')
  prepare(setUp)
  const box = await openBox(setUp.maintainer)
  const { repository } = box
  const begin = async () => beginResolving(repository, setUp.id, (await box.show(setUp.id, method)).conflict)
  const worktree = Object.assign(Object.create(setUp.maintainer), { path: (await begin()).root })
  const resolve = async (text) => {
    worktree.write({ 'a.txt': text })
    await settleFile(repository, setUp.id, 'a.txt', 'edited')
    await finishResolving(repository, setUp.id)
  }
  return { ...setUp, box, repository, worktree, begin, resolve }
}

test.each(['rebase', 'squash', 'merge'])(
  'a conflict in a %s is resolved in a worktree of our own, and returns to the box',
  async (method) => {
    const { maintainer, id, main, box, worktree, resolve } = await conflicted(method)
    await expect(box.merge(id, method)).rejects.toThrow('conflicts in a.txt')
    await resolve('both\n')
    expect(published(maintainer)).toBe(main)
    const shown = await box.show(id, method)
    expect(shown).toMatchObject({ conflict: undefined, resolved: true })
    await box.press(shown)
    expect(maintainer.storageGit('show', 'main:a.txt')).toBe('both')
    expect(existsSync(worktree.path)).toBe(false)
  },
)

test('each conflicting commit of a rebase is resolved in turn', async () => {
  const { maintainer, id, box, begin, resolve } = await conflicted('rebase', ({ contributor, id }) => {
    contributor.commit('Again', { 'a.txt': 'again\n' })
    contributor.revise(id)
  })
  await resolve('first\n')
  expect((await box.show(id)).conflict.subject).toBe('Again')
  await begin()
  await resolve('second\n')
  await box.merge(id)
  expect(maintainer.storageGit('show', 'main~:a.txt', 'main:a.txt')).toBe('first\nsecond')
})

test('conflict markers are never taken for a resolution', async () => {
  const { id, repository, worktree } = await conflicted()
  await expect(finishResolving(repository, id)).rejects.toThrow('Conflicts are left in a.txt')
  await expect(settleFile(repository, id, 'a.txt', 'edited')).rejects.toThrow('Conflict markers are left in a.txt')
  worktree.git('add', 'a.txt')
  await expect(finishResolving(repository, id)).rejects.toThrow('Conflict markers are left in a.txt')
})

test('a file that the patch deletes can be taken as the patch has it', async () => {
  const { maintainer, id, box, repository } = await conflicted('squash', ({ contributor, id }) => {
    contributor.commit('Delete', { 'a.txt': null })
    contributor.revise(id)
  })
  await settleFile(repository, id, 'a.txt', 'theirs')
  await finishResolving(repository, id)
  await box.merge(id, 'squash')
  expect(maintainer.storageGit('ls-tree', '--name-only', 'main')).toBe('b.txt')
})

test('giving up with plain git leaves nothing to continue', async () => {
  const { id, repository, worktree } = await conflicted()
  worktree.git('merge', '--abort')
  expect(await openConflict(repository, id)).toBeUndefined()
  expect(existsSync(worktree.path)).toBe(false)
  await expect(finishResolving(repository, id)).rejects.toThrow('No conflict')
})

test('a resolution is offered again when the target moves on', async () => {
  const { maintainer, id, box, repository, begin, resolve } = await conflicted()
  await resolve('both\n')
  maintainer.commit('Later', { 'b.txt': 'later\n' })
  maintainer.pushMain()
  await begin()
  await settleFile(repository, id, 'a.txt', 'edited')
  await finishResolving(repository, id)
  await box.merge(id)
  expect(maintainer.storageGit('show', 'main:a.txt', 'main:b.txt')).toBe('both\nlater')
})
