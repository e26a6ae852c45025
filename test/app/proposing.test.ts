import { expect, test } from 'vitest'
import { open, project } from '../support/host'

/** The window of a patch's author, with its branch checked out. */
async function withOwnPatch() {
  const { maintainer } = project()
  const { id } = maintainer.openPatch('Change', { one: '' })
  const form = {
    type: 'new-patch',
    rid: maintainer.rid,
    root: maintainer.path,
    branch: maintainer.git('branch', '--show-current'),
  }
  const host = await open(maintainer)
  return { maintainer, id, form, host, pages: () => host.ui.shown.map(({ what }) => what[0]) }
}

test('createPatch asks before it opens a second patch from a branch', async () => {
  const { host, form, pages } = await withOwnPatch()
  host.ui.answer(false, true)
  await host.run('createPatch')
  expect(pages(), 'after a no').toEqual([])
  await host.run('createPatch')
  expect(pages(), 'after a yes').toEqual([form])
})

test('updatePatch knows the patch by its branch, and on a detached HEAD by its commits', async () => {
  const { host, maintainer, id, form, pages } = await withOwnPatch()
  await host.run('updatePatch')
  maintainer.git('switch', '--detach')
  maintainer.commit('More', { two: '' })
  await host.run('updatePatch')
  expect(pages()).toEqual([
    { ...form, patch: id },
    { ...form, patch: id, branch: 'HEAD' },
  ])
})

test('withdrawRevision asks first, and never takes the first revision', async () => {
  const { host, maintainer, id } = await withOwnPatch()
  await expect(host.run('withdrawRevision', id)).rejects.toThrow('neither the first nor a merged one')
  maintainer.commit('More', { two: '' })
  maintainer.revise(id)
  await host.patch(id)
  host.ui.answer(false, true)
  await host.run('withdrawRevision', id)
  expect((await host.patch(id)).revisions, 'after a no').toHaveLength(2)
  await host.run('withdrawRevision', id)
  expect(host.ui.asked.at(-1).text).toBe('Withdraw revision 2?')
  expect((await host.patch(id)).revisions, 'after a yes').toHaveLength(1)
})
