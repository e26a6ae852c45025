// @vitest-environment jsdom
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { mergesUnderWay } from '../../src/app/tasks/merges-under-way'
import { open, project } from '../support/host'
import { patchBehind, stackPatch } from '../support/merging'
import { openPage } from '../support/page'

const conflicts = (page) => () => page.part('Conflicts').text()

test('a stack of two is rebased and merged from an unrelated, dirty branch', async () => {
  const { maintainer, contributor, id: lower } = patchBehind()
  const upper = stackPatch(contributor, 'Upper', { 'upper.txt': 'upper\n' }).id
  maintainer.git('switch', '--create', 'unrelated')
  maintainer.write({ 'a.txt': 'edited\n', 'staged.txt': 'staged\n' })
  maintainer.git('add', 'staged.txt')
  const before = maintainer.git('status', '--short', '--branch')
  const host = await open(maintainer)
  const page = await openPage(host, upper)

  await expect.poll(page.text).toContain('1 commit behind main, no conflicts')
  expect(page.text()).toContain('Stacked on Change (open)')
  expect(page.part('What would land').texts('li')).toEqual([
    expect.stringMatching(/Change.*of “Change” \(open\)/),
    expect.stringContaining('Upper'),
  ])
  await page.click('Rebase and Merge')
  await expect.poll(page.text).toContain('Merged by maintainer')
  for (const id of [lower, upper]) await expect.poll(async () => (await host.patch(id)).status).toBe('merged')
  expect(maintainer.storageGit('log', '--format=%s', 'main')).toBe('Upper\nChange\nMeanwhile\nStart the project')
  expect(maintainer.git('status', '--short', '--branch')).toBe(before)
})

test('a conflict is squashed with a message that was edited before it, and its branch is deleted', async () => {
  const { maintainer, id, head } = patchBehind('a.txt')
  maintainer.git('fetch', maintainer.peer.storage(maintainer.rid), `${head}:refs/heads/patch/${id.slice(0, 7)}`)
  const page = await openPage(await open(maintainer), id)

  await page.select('Merge method', 'Squash')
  await page.fill('Commit message', 'Take theirs')
  await page.click('Resolve…')
  await page.click('Keep the Patch’s: a.txt')
  await expect.poll(conflicts(page)).toContain('a.txt resolved as the patch has it')
  await page.click('Continue Merge')
  await expect.poll(page.text).toContain('resolved by you')
  expect(page.field('Commit message').value).toBe('Take theirs')
  await page.click('Squash')
  await page.click('Delete Branch')

  await expect.poll(() => page.texts('#box')).toEqual([])
  expect(maintainer.storageGit('show', '--format=%s', '--no-patch', 'main', 'main:a.txt')).toBe('Take theirs\nchanged')
  expect(maintainer.git('branch', '--format=%(refname:short)')).toBe('main')
})

test('each file says its kind and offers what fits, and the chosen side lands under its own name', async () => {
  const { maintainer, contributor } = project({ 'a.txt': 'a\n', 'b.txt': 'b\n' })
  const { id } = contributor.openPatch('Change', { 'a.txt': 'theirs\n', 'b.txt': null, docs: 'theirs\n' })
  maintainer.commit('Meanwhile', { 'a.txt': 'main\n', 'b.txt': 'main\n', 'docs/guide': 'main\n' })
  maintainer.pushMain()
  const page = await openPage(await open(maintainer), id)

  await page.click('Resolve…')
  await expect.poll(conflicts(page)).toContain('docs · main has a folder here, and the patch has a file')
  expect(page.part('Conflicts').texts('li button')).toEqual([
    ...['a.txt', 'Mark Resolved', 'Keep main’s', 'Keep the Patch’s'],
    ...['b.txt', 'Keep main’s', 'Keep the Patch’s'],
    ...['docs', 'Keep main’s', 'Keep the Patch’s'],
  ])
  expect(page.button('Continue Merge').disabled).toBe(true)
  for (const choice of ['main’s: a.txt', 'the Patch’s: b.txt', 'the Patch’s: docs']) await page.click(`Keep ${choice}`)
  await page.click('Continue Merge')
  await page.click('Rebase and Merge')

  await expect.poll(page.text).toContain('Merged by maintainer')
  expect(maintainer.storageGit('ls-tree', '-r', '--name-only', 'main')).toBe('a.txt\ndocs')
  expect(maintainer.storageGit('show', 'main:a.txt', 'main:docs')).toBe('main\ntheirs')
})

test('Resolve… works on a page that was shown before scratch/ was deleted', async () => {
  const { maintainer, id } = patchBehind('a.txt')
  const host = await open(maintainer)
  const page = await openPage(host, id)
  await expect.poll(page.text).toContain('conflicts in a.txt')
  rmSync(join(host.dataDir, 'scratch'), { recursive: true })
  await page.click('Resolve…')
  await expect.poll(conflicts(page)).toContain('a.txt · both changed it')
})

test.each([
  ['is open', []],
  ['has been answered', ['Keep the Patch’s: a.txt', 'Continue Merge']],
])('a patch that is archived while its conflict %s has Undo Merge on its page', async (_, presses) => {
  const { maintainer, id } = patchBehind('a.txt')
  const host = await open(maintainer)
  const page = await openPage(host, id)
  for (const name of ['Resolve…', ...presses]) await page.click(name)
  await expect.poll(page.text).toContain(presses.length > 0 ? 'resolved by you' : 'both changed it')

  await host.intend(id, { type: 'status', status: 'archived' })
  await expect.poll(conflicts(page)).toContain('The patch is no longer open')
  expect(page.part('Conflicts').texts('vscode-button, button')).toEqual(['Undo Merge'])
  host.ui.answer(true)
  await page.click('Undo Merge')
  await expect.poll(() => page.texts('#box')).toEqual([])
  expect(mergesUnderWay(host.app)).toEqual([])
})
