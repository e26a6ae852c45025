import { join } from 'node:path'
import { Checkout } from '../sandbox/checkout.ts'
import { Peer } from '../sandbox/peer.ts'
import { expect, test } from './fixtures.ts'

async function commitInEditor(editor, path, text, message) {
  await editor.openFile(path)
  await editor.code().click()
  await editor.keyboard.press(process.platform === 'darwin' ? 'Meta+ArrowDown' : 'Control+End')
  await editor.keyboard.insertText(text)
  await editor.keyboard.press('ControlOrMeta+S')
  await expect(editor.activeTab).not.toHaveClass(/dirty/)
  await editor.window
    .locator('.activitybar')
    .getByRole('tab', { name: /^Source Control/ })
    .click()
  await expect(editor.window.locator('.scm-view').getByRole('treeitem', { name: path })).toBeVisible()
  await editor.window.locator('.scm-editor').first().click()
  await editor.keyboard.insertText(message)
  await editor.keyboard.press('ControlOrMeta+Enter')
  await expect(editor.window.locator('.scm-view').getByRole('treeitem', { name: path })).toBeHidden()
  await editor.ready()
}

test('from an empty home through identity, clone, patch and update to a delegate’s merge', async ({
  sandbox,
  start,
  open,
}) => {
  const seed = new Peer(sandbox, 'maintainer')
  await seed.start()
  const maintainer = Checkout.init(seed, 'sample', { 'a.txt': 'one\n' })
  const env = { ...sandbox.env, RAD_HOME: join(sandbox.root, 'newcomer') }
  const first = await start({ path: sandbox.folder('empty') }, { 'git.enableSmartCommit': true }, { env })

  await first.window.locator('.sidebar').getByRole('button', { name: 'Create Identity' }).click()
  await first.answer('Choose an alias', 'newcomer')
  await first.answer('Choose a passphrase', 'sample passphrase')
  await first.answer('The same passphrase again', 'sample passphrase')
  await first.pick('Secret Storage')
  // The one step outside the editor: a new home would dial public hosts.
  const newcomer = new Peer(sandbox, 'newcomer', 'sample passphrase')
  await newcomer.wire(seed)

  await first.run('Radicle: Start Node')
  await first.showView('Node')
  await expect(first.row('Connected Peers, 1', 'Node')).toBeVisible()
  await expect.poll(() => newcomer.rad('node', 'routing')).toContain(maintainer.rid)
  await first.run('Radicle: Clone Repository…')
  await first.pick(maintainer.rid)
  await first.pick('All peers')
  const path = join(sandbox.root, 'my clone')
  await first.answer('The folder to clone into', path)
  await expect(first.notification('Cloned into')).toBeVisible()
  await first.window.close()

  const editor = await first.another(path)
  await expect(editor.status(/main, Checkout Branch/)).toBeVisible()
  await editor.run('Git: Create Branch...')
  await editor.answer('Branch name', 'feature')
  await expect(editor.status(/feature/).first()).toBeVisible()
  await commitInEditor(editor, 'a.txt', 'two\n', 'Add two')
  await editor.run('Radicle: New Patch from Current Branch…')
  await expect(editor.field('Title')).toHaveValue('Add two')
  await expect(editor.page.getByRole('list', { name: 'Files' })).toContainText('a.txt')
  await editor.field('Title').fill('Größe "two"')
  await editor.button('Open Patch').click()
  await expect(editor.row('Größe "two"')).toHaveAccessibleName(/checked out/)
  await expect(editor.page.getByRole('heading', { level: 1 })).toHaveText('Größe "two"')
  await commitInEditor(editor, 'a.txt', 'three\n', 'Add three')
  await editor.run('Radicle: Update Patch…')
  await editor.field('Note').fill('Und drei')
  await editor.button('Push Revision').click()
  await expect(editor.page.getByRole('list', { name: 'Commits' }).getByRole('listitem')).toHaveCount(2)

  const delegate = await open(maintainer)
  await delegate.openPatch('Größe "two"')
  await expect(delegate.page.getByText('Und drei').first()).toBeVisible()
  const box = delegate.page.getByRole('region', { name: 'Merge' })
  await expect(box).toContainText(/No CI.*Up to date with main.*2 commits would land/s)
  await box.getByLabel('Merge method').selectOption('Squash')
  await delegate.button('Squash').click()
  await expect(editor.page.getByText('Merged by maintainer')).toBeVisible()
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('one\ntwo\nthree')
})
