import { expect, test } from 'vitest'
import { latestRevision } from '../../src/model/cobs/patch'
import { planRebase, rebasePatch } from '../../src/writing/rebasing'
import { openBox, patchBehind, published, stackPatch } from '../support/merging'

async function rebase(author, id) {
  const box = await openBox(author)
  await rebasePatch(box.merger, id, (await planRebase(box.repository, id)).rebasing.key)
  const revision = latestRevision(await box.patch(id))
  const subjects = author.storageGit('log', '--format=%s', `${revision.base}..${revision.head}`)
  return { base: revision.base, subjects, offeredAgain: await planRebase(box.repository, id) }
}

test('a patch that is behind gets a revision on the target’s head, and its branch follows', async () => {
  const { contributor, id, main } = patchBehind()
  expect(await rebase(contributor, id)).toEqual({ base: main, subjects: 'Change', offeredAgain: undefined })
  expect(contributor.git('rev-parse', 'HEAD~')).toBe(main)
  expect(contributor.git('status', '--short', '--branch')).toMatch(/^## topic-\S+$/)
})

test('only its author is offered a rebase', async () => {
  const { maintainer, id } = patchBehind()
  expect(await planRebase((await openBox(maintainer)).repository, id)).toBeUndefined()
})

test('a patch is restacked on the latest revision of the one beneath', async () => {
  const { contributor, id: lower, head } = patchBehind()
  const { id } = stackPatch(contributor, 'Upper', { 'c.txt': '' })
  contributor.git('switch', '--detach', head)
  contributor.write({ 'a.txt': 'amended\n' })
  contributor.git('commit', '--all', '--amend', '--no-edit')
  contributor.revise(lower)
  expect(await rebase(contributor, id)).toEqual({
    base: contributor.git('rev-parse', 'HEAD'),
    subjects: 'Upper',
    offeredAgain: undefined,
  })
})

test('a patch is restacked on the target once the one beneath is merged', async () => {
  const { maintainer, contributor, id: lower } = patchBehind()
  const { id } = stackPatch(contributor, 'Upper', { 'a.txt': 'upper\n' })
  await (await openBox(maintainer)).merge(lower, 'squash')
  expect(await rebase(contributor, id)).toMatchObject({ base: published(maintainer), subjects: 'Upper' })
})

test('nothing is pushed when the target has moved since the rebase was shown', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const box = await openBox(contributor)
  const { key } = (await planRebase(box.repository, id)).rebasing
  maintainer.commit('Later')
  maintainer.pushMain()
  await expect(rebasePatch(box.merger, id, key)).rejects.toMatchObject({ code: 'moved' })
  expect((await box.patch(id)).revisions).toHaveLength(1)
})
