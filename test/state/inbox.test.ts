import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { fetchFrom, updateIdentity } from '../../sandbox/private-network.ts'
import { inboxRows } from '../../src/app/lists/inbox-rows'
import { newSandbox, open } from '../support/host'
import { shownInbox } from '../support/inbox'
import { runOnRow } from '../support/menus'
import { findRow } from '../support/rows'

async function busyInbox() {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  // A node notifies only about repositories that it has written to.
  contributor.openIssue('Own', 'Sample data.')
  maintainer.openIssue('Broken', 'Sample data.')
  const { head } = maintainer.openPatch('Change', { one: '' })
  maintainer.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/topic')
  maintainer.peer.run('rad-job', ['--no-sync', 'new', head], { cwd: maintainer.path })
  updateIdentity(maintainer, 'Describe it', '--payload', 'xyz.radicle.project', 'description', '"New"')
  fetchFrom(contributor, maintainer.peer)
  const host = await open(contributor)
  const { inbox } = host.repository
  await shownInbox(host)
  return { contributor, head, host, inbox, items: [...inbox.items.value.values()] }
}

test('the inbox has every kind that rad’s has, and clearing it empties rad’s', async () => {
  const { contributor, inbox, items } = await busyInbox()
  expect(Object.fromEntries(items.map(({ kind, summary }) => [kind, summary]))).toEqual({
    issue: 'Broken',
    patch: 'Change',
    branch: 'Change',
    identity: 'Describe it',
    job: 'xyz.radworks.job',
  })
  await inbox.clear(inbox.numbersOf())
  expect(contributor.rad('inbox')).toContain('empty')
})

test('opening marks every kind read, and gives a branch’s commit, and a row blocks its sender', async () => {
  const { contributor, head, host, inbox, items } = await busyInbox()
  const opened = {}
  for (const item of items) opened[item.kind] = await inbox.open(item)
  expect(opened).toEqual({ branch: head })
  expect(contributor.rad('inbox')).not.toContain('●')

  host.ui.answer(true)
  await runOnRow(host, 'inbox', findRow(inboxRows(host.app), 'Broken'), 'block')
  expect(host.ui.asked[0].text).toBe('Block maintainer?')
  expect(inbox.items.value.size, 'what a blocked peer sent').toBe(0)
})
