import { join } from 'node:path'
import { twoNodes } from '../sandbox/network.ts'
import { beforePublishing, fetchFrom, privateRepository, updateIdentity } from '../sandbox/private-network.ts'
import { until } from '../sandbox/until.ts'
import { expect, test } from './fixtures.ts'

async function showOnly(editor, view) {
  await editor.showView(view)
  for (const other of ['Patches', 'Issues', 'Inbox', 'Node']) if (other !== view) await editor.showView(other, false)
}

test('a private repository is published, shared with a second delegate, and a patch lands that both merge', async ({
  sandbox,
  start,
}, info) => {
  const { owner, guest } = await beforePublishing(sandbox)
  const editor = await start(owner)
  const row = (name) => editor.row(name, 'Node')
  await editor.view('Patches').getByRole('button', { name: 'Publish Repository' }).click()
  await editor.answer('The repository’s name', 'sample')
  await editor.answer('A description', 'Sample data')
  await editor.pick('Private')
  await expect.poll(() => editor.log).toMatch(/rad init .*\[exit 0/)
  owner.rid = owner.rad('.')

  await showOnly(editor, 'Node')
  await editor.rowButton(row(/^Allowed Peers/), 'Allow Peer…')
  await editor.answer('Whom to allow?', `did:key:${guest.nid}`)
  await expect(editor.dialog).toContainText(`did:key:${guest.nid}`)
  await editor.confirm('Allow')
  await expect(row(`not known to have it · did:key:${guest.nid}`)).toBeVisible()
  const colleague = await owner.cloneTo(guest)
  await expect(row(`has your changes · did:key:${guest.nid}`)).toBeVisible()

  colleague.pushMain()
  const { id, head } = colleague.openPatch('Change', { 'b.txt': 'b\n' })
  colleague.announce()
  await expect(row(/^Signed Refs, 2/)).toBeVisible()
  await editor.rowButton(row(/^Delegates/), 'Add Delegate…')
  await editor.pick(guest.nid)
  await editor.pick('2 of 2')
  await editor.window.screenshot({ path: info.outputPath('add-delegate.png') })
  await editor.confirm('Add Delegate')
  await expect(row('Delegates, 2 of 2 to merge')).toBeVisible()
  await expect.poll(() => JSON.parse(colleague.rad('inspect', '--identity')).threshold).toBe(2)

  await showOnly(editor, 'Patches')
  await editor.openPatch('Change')
  await editor.page.getByLabel('Merge method').selectOption('Fast-Forward')
  await editor.button('Fast-Forward').click()
  await expect(editor.page.getByRole('region', { name: 'Merge' })).toContainText('contributor')
  await expect
    .poll(() => colleague.storageGit('rev-parse', `refs/namespaces/${owner.peer.nid}/refs/heads/main`))
    .toBe(head)
  expect(owner.rad('patch', 'show', id)).toMatch(/Status +open/)
  await editor.window.screenshot({ path: info.outputPath('one-merge.png') })

  await until('the first merge to arrive', () => Object.keys(colleague.show(id).merges).length === 1)
  colleague.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/main')
  colleague.announce()
  await expect(editor.row(/^Merged/)).toBeVisible()
  for (const checkout of [owner, colleague]) {
    await expect.poll(() => checkout.rad('patch', 'show', id)).toMatch(/Status +merged/)
    expect(checkout.storageGit('rev-parse', 'main')).toBe(head)
  }
})

test('a private repository is cloned through a seed, and its delegates vote on making it public', async ({
  sandbox,
  start,
}, info) => {
  const { owner, guest } = await privateRepository(sandbox)
  updateIdentity(owner, 'Add a delegate', `--delegate=did:key:${guest.nid}`)
  const folder = sandbox.folder('work')
  const editor = await start({ peer: guest, path: folder })
  const row = (name) => editor.row(name, 'Node')
  await editor.run('Radicle: Clone Repository…')
  await editor.answer('Search, or paste', owner.rid)
  await editor.pick('All peers')
  await editor.answer('The folder to clone into', join(folder, 'sample'))
  await editor.pick(owner.peer.nid)
  await expect(editor.notification('Cloned into')).toBeVisible()

  await showOnly(editor, 'Node')
  await editor.rowButton(row(/^Private/), 'Edit Repository Details…')
  await editor.pick('Description')
  await editor.answer('The repository’s description', 'Second thoughts')
  await editor.confirm('Propose')
  await editor.rowButton(row(/Second thoughts.*1 accepted, 2 needed/), 'Withdraw Identity Change…')
  await editor.confirm('Withdraw')
  await expect(row(/^Proposed Changes/)).toBeHidden()

  await until('the withdrawal to arrive', () => (fetchFrom(owner, guest), !owner.rad('id', 'list').includes('active')))
  updateIdentity(owner, 'Fix a typo', '--visibility=public')
  owner.rad('sync', '--announce', '--timeout', '2s')
  await editor.showView('Inbox')
  await editor.row(/^Fix a typo, identity change proposed/, 'Inbox').click()
  await expect(editor.code('modified')).toContainText(`accepted: maintainer, did:key:${owner.peer.nid}`)
  await editor.showView('Inbox', false)
  await editor.clearNotifications()
  await expect(row('Fix a typo, 1 accepted, 2 needed')).toBeVisible()
  await editor.window.screenshot({ path: info.outputPath('proposal.png') })
  await editor.window.locator('.editor-actions').getByRole('button', { name: 'Accept Identity Change…' }).click()
  await expect(editor.dialog).toContainText('Make the repository public')
  await editor.confirm('Accept')
  await expect(editor.dialog).toContainText('This cannot be undone')
  expect(guest.rad('inspect', owner.rid, '--visibility')).toBe('private')
  await editor.confirm('Make Public for Good')
  await expect(row(/^Public/)).toBeVisible()
  await expect(editor.code('modified')).toContainText('accepted: contributor')
  await expect.poll(() => owner.rad('inspect', '--visibility')).toBe('public')
})

test('a branch and a CI job open from the inbox, and spam is deleted with its author blocked', async ({
  sandbox,
  open,
}, info) => {
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'a\n' })
  const head = contributor.commit('Try something', { 'idea.txt': 'an idea\n' })
  contributor.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/idea')
  for (const args of [
    ['new', head],
    ['run', head, 'https://no.url.example.com/'],
  ])
    contributor.peer.run('rad-job', ['--no-sync', ...args], { cwd: contributor.path })
  contributor.openIssue('Spam', 'Sample data.')
  contributor.announce()
  const editor = await open(maintainer)

  await editor.showView('Inbox')
  await editor.row(/^idea, branch created, contributor.*unread/, 'Inbox').click()
  await expect(editor.activeTab).toContainText('branch idea')
  await expect(editor.window.locator('.multiDiffEditor')).toContainText('an idea')
  await editor.row(/CI running/, 'Inbox').click()
  await expect(editor.option('CI running on contributor')).toBeVisible()
  await editor.keyboard.press('Escape')

  await editor.showView('Issues')
  await editor.rowMenu(editor.row('Spam', 'Issues'), 'Delete and Block Author…')
  await expect(editor.dialog).toContainText('Other nodes keep their copy')
  await editor.window.screenshot({ path: info.outputPath('spam.png') })
  await editor.confirm('Delete and Block')
  await expect(editor.row('Spam', 'Issues')).toBeHidden()
  expect(maintainer.rad('follow')).toMatch(new RegExp(`${contributor.peer.nid}.*block`))

  await editor.run('Radicle: Restore Deleted Patches and Issues…')
  await editor.pick('Spam')
  await editor.quickInput.getByRole('button', { name: 'OK' }).click()
  await expect(editor.row('Spam', 'Issues')).toBeVisible()
})
