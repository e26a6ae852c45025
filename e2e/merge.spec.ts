import { globSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const text = (first, second) => `top\n${first}\n1\n2\n3\n4\n5\n${second}\nend\n`
const conflictsOf = (editor) => editor.page.getByRole('group', { name: 'Conflicts' })
const filesIn = (...pattern) => globSync(join(...pattern), { withFileTypes: true }).filter((entry) => entry.isFile())
const textsIn = (...pattern) =>
  filesIn(...pattern)
    .map(({ parentPath, name }) => readFileSync(join(parentPath, name), 'utf8'))
    .join()
const onDisk = (editor, id) => textsIn(editor.storageDir, 'resolving', '*', '*', id, '*', 'a.txt')
const backups = (editor) => textsIn(editor.dataDir, 'User', 'Backups', '**')
const toPage = (editor) => editor.window.getByRole('tab', { name: /^Change/ }).click()

test('a conflict is resolved across a reload, the patch is merged, and the other node agrees', async ({
  network,
  open,
}) => {
  const { maintainer, contributor } = await network({ 'a.txt': text('old one', 'old two') })
  const { id } = contributor.openPatch('Change', { 'a.txt': text('patch one', 'patch two'), docs: 'file\n' })
  contributor.announce()
  maintainer.commit('Meanwhile', { 'a.txt': text('main one', 'main two'), 'docs/guide': 'guide\n' })
  maintainer.pushMain()
  const editor = await open(maintainer, { 'files.autoSave': 'afterDelay', 'files.autoSaveDelay': 100 })
  const mergeEditor = editor.window.locator('.merge-editor')

  await editor.rowMenu(editor.row('Change'), 'Merge Patch…')
  await editor.button('Resolve…').click()
  await mergeEditor.getByText('Accept Incoming', { exact: true }).first().click()
  await expect(mergeEditor).toContainText('1 Conflict Remaining')
  await expect.poll(() => onDisk(editor, id), 'saved with no markers').toBe(text('patch one', 'old two'))
  await expect.poll(() => backups(editor), 'no older text is left to restore').toBe('')
  await editor.reload()
  await expect(mergeEditor).toContainText('1 Conflict Remaining')
  await expect(mergeEditor.locator('.code-view.result')).toContainText(/patch.one.*old.two/)

  await toPage(editor)
  await expect(conflictsOf(editor)).toContainText('both changed it')
  await editor.button('Mark Resolved: a.txt').click()
  await expect(editor.dialog).toContainText('unhandled conflicts')
  await editor.confirm('Cancel')
  await mergeEditor.getByText('Accept Current', { exact: true }).last().click()
  await editor.window.getByRole('button', { name: 'Complete Merge' }).click()
  await expect(conflictsOf(editor)).toContainText('a.txt resolved')
  await editor.button('Keep the Patch’s: docs').click()
  await expect(conflictsOf(editor)).toContainText('docs resolved')
  await editor.button('Continue Merge').click()
  await editor.button('Rebase and Merge').click()
  await expect(editor.page.getByText('Merged by maintainer')).toBeVisible()

  await expect(editor.status(`patch-${id.slice(0, 7)}`), 'git’s status item leaves the worktree').toHaveCount(0)
  await expect(editor.status(/Checkout Branch/)).toContainText('main')
  await expect.poll(() => contributor.rad('patch', 'show', id)).toMatch(/Status +merged/)
  await expect
    .poll(() => contributor.storageGit('show', 'main:a.txt', 'main:docs'))
    .toBe(`${text('patch one', 'main two')}file`)
})

test('a half answer outlives a reload unsaved, is asked about once its tab is closed, and is gone after Undo Merge', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': text('old one', 'old two') })
  contributor.openPatch('Change', { 'a.txt': text('patch one', 'patch two') })
  maintainer.commit('Meanwhile', { 'a.txt': text('main one', 'main two') })
  maintainer.pushMain()
  const editor = await open(maintainer)
  const mergeEditor = editor.window.locator('.merge-editor')

  await editor.openPatch('Change')
  await editor.button('Resolve…').click()
  await mergeEditor.getByText('Accept Incoming', { exact: true }).first().click()
  await expect(mergeEditor).toContainText('1 Conflict Remaining')
  await toPage(editor)
  await expect.poll(() => backups(editor), 'the editor has noted it').toContain('patch one')
  editor.window.once('dialog', (question) => question.accept())
  await editor.reload()
  await expect(editor.status(/Merging patch/)).toBeVisible()
  await editor.window.getByRole('tab', { name: /^Merging: a.txt/ }).click()
  await expect(mergeEditor).toContainText('1 Conflict Remaining')
  await editor.run('View: Close Editor')
  await editor.dialog.getByRole('button', { name: /^(Save|Close) with Conflicts/i }).click()
  await toPage(editor)
  await editor.button('Mark Resolved: a.txt').click()
  await expect(editor.dialog).toContainText('Keep neither side’s change in a.txt?')
  await editor.confirm('Cancel')

  await toPage(editor)
  await expect(editor.button('Continue Merge')).toBeDisabled()
  await editor.button('Undo Merge').click()
  await editor.confirm('Undo Merge')
  await expect(editor.status(/Merging patch/)).toBeHidden()
  await editor.button('Resolve…').click()
  await expect(mergeEditor).toContainText('2 Conflicts Remaining')
  await toPage(editor)
  await editor.button('Keep main’s: a.txt').click()
  await expect(conflictsOf(editor)).toContainText('a.txt resolved as main has it')
  await editor.button('Undo Merge').click()
  await editor.confirm('Undo Merge')
  await expect(editor.status(/Merging patch/)).toBeHidden()
})
