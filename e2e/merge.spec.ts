import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const boxOf = (editor) => editor.page.getByRole('region', { name: 'Merge' })

test('a stack of two is rebased and merged from an unrelated, dirty branch, and the other node agrees', async ({
  network,
  open,
}) => {
  const { maintainer, contributor } = await network({ 'a.txt': 'a\n' })
  const lower = contributor.openPatch('Lower', { 'lower.txt': 'lower\n' })
  contributor.git('switch', '--create', 'upper')
  contributor.commit('Upper', { 'upper.txt': 'upper\n' })
  const upper = contributor.pushPatch(`patch.base=${lower.head}`)
  contributor.announce()
  maintainer.commit('Meanwhile', { 'a.txt': 'main\n' })
  maintainer.pushMain()
  maintainer.git('switch', '--create', 'unrelated')
  maintainer.write({ 'a.txt': 'edited\n', 'staged.txt': 'staged\n' })
  maintainer.git('add', 'staged.txt')
  const before = maintainer.git('status', '--short', '--branch')
  const editor = await open(maintainer)

  await editor.rowMenu(editor.row(/^Upper/), 'Merge Patch…')
  await expect(boxOf(editor)).toContainText('1 commit behind main, no conflicts')
  await expect(boxOf(editor)).toContainText('Stacked on Lower (open)')
  await expect(boxOf(editor).getByRole('list', { name: 'What would land' }).getByRole('listitem')).toHaveText([
    /Lower.*of “Lower” \(open\)/,
    /Upper/,
  ])
  await editor.button('Rebase and Merge').click()
  await expect(editor.page.getByText('Merged by maintainer')).toBeVisible()

  for (const id of [lower.id, upper])
    await expect.poll(() => contributor.rad('patch', 'show', id)).toMatch(/Status +merged/)
  expect(maintainer.storageGit('log', '--format=%s', 'main')).toBe('Upper\nLower\nMeanwhile\nStart the project')
  expect(maintainer.git('status', '--short', '--branch')).toBe(before)
})

test('a conflict is resolved in the merge editor, squashed with an edited message, and its branch deleted', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id, head } = contributor.openPatch('Change', { 'a.txt': 'theirs\n' })
  maintainer.commit('Meanwhile', { 'a.txt': 'main\n' })
  maintainer.pushMain()
  maintainer.git('fetch', maintainer.peer.storage(maintainer.rid), `${head}:refs/heads/patch/${id.slice(0, 7)}`)
  const editor = await open(maintainer)

  await editor.openPatch('Change')
  await expect(boxOf(editor)).toContainText('conflicts in a.txt')
  await boxOf(editor).getByLabel('Merge method').selectOption('Squash')
  await editor.field('Commit message').fill('Take theirs')
  await editor.button('Resolve…').click()
  await editor.window.locator('.merge-editor').getByText('Accept Incoming', { exact: true }).click()
  await editor.window.getByRole('button', { name: 'Complete Merge' }).click()
  await expect(editor.page.getByRole('group', { name: 'Conflicts' })).toContainText('a.txt resolved')
  await editor.button('Continue Merge').click()
  await expect(boxOf(editor)).toContainText('conflicts resolved by you')
  await expect(editor.field('Commit message')).toHaveValue('Take theirs')
  await editor.button('Squash').click()
  await editor.button('Delete Branch').click()

  await expect(boxOf(editor)).toBeHidden()
  expect(maintainer.storageGit('show', '--format=%s', '--no-patch', 'main', 'main:a.txt')).toBe('Take theirs\ntheirs')
  expect(maintainer.git('branch', '--format=%(refname:short)')).toBe('main')
})

test('a conflict is given up and begun again, and each commit’s is then resolved in turn', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Change', { 'a.txt': 'first\n' })
  contributor.commit('Again', { 'a.txt': 'second\n' })
  contributor.revise(id)
  maintainer.commit('Meanwhile', { 'a.txt': 'main\n' })
  maintainer.pushMain()
  const editor = await open(maintainer)
  const mergeEditor = editor.window.locator('.merge-editor')
  const resolveThenReturn = async (incoming) => {
    await editor.button('Resolve…').click()
    await expect(mergeEditor).toContainText('1 Conflict Remaining')
    await expect(mergeEditor).toContainText(incoming)
    await editor.window.getByRole('tab', { name: /^Change/ }).click()
  }

  await editor.openPatch('Change')
  await resolveThenReturn('first')
  await editor.button('Mark Resolved: a.txt').click()
  await expect(editor.dialog).toContainText('unhandled conflicts')
  await editor.confirm('Cancel')
  await editor.window.getByRole('tab', { name: /^Change/ }).click()
  await editor.button('Undo Merge').click()
  await editor.confirm('Undo Merge')
  await expect(editor.status(/Merging patch/)).toBeHidden()
  await resolveThenReturn('first')
  await editor.button('Take the Base’s: a.txt').click()
  await editor.button('Continue Merge').click()
  await expect(boxOf(editor)).toContainText('conflicts in a.txt at “Again”')
  await resolveThenReturn('second')
  await editor.button('Take the Patch’s: a.txt').click()
  await editor.button('Continue Merge').click()
  await editor.button('Rebase and Merge').click()

  await expect(editor.page.getByText('Merged by maintainer')).toBeVisible()
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('second')
})
