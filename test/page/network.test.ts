// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { fetchFrom, updateIdentity } from '../../sandbox/private-network.ts'
import { until } from '../../sandbox/until.ts'
import { patchList } from '../../src/app/lists/patch-list'
import { newSandbox, open, project } from '../support/host'
import { shownInbox } from '../support/inbox'
import { openPage, openShownPage } from '../support/page'
import { findRow } from '../support/rows'

/** The maintainer has a patch "Count". `report` has the second node open an issue, and mention it on that patch. */
async function withPatch() {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const patch = maintainer.openPatch('Count', { one: '' })
  fetchFrom(contributor, maintainer.peer)
  const report = () => {
    const issue = contributor.openIssue('It miscounts', 'By one.')
    contributor.comment(patch.id, `Does this fix ${issue}?`)
    contributor.announce()
    return issue
  }
  return { maintainer, contributor, patch, report, host: await open(maintainer) }
}

test('an issue and a comment reach the inbox unasked, and opening them marks them read', async () => {
  const { maintainer, patch, report, host } = await withPatch()
  const { repository } = host
  const inbox = await shownInbox(host)
  const spoken = (label) => findRow(inbox(), label)?.spoken
  expect(host.log.lines.join('\n'), 'issues are not read before they are needed').not.toContain('xyz.radicle.issue')

  report()
  await expect.poll(() => repository.inbox.needingCount).toBe(2)
  expect(findRow(patchList(host.app).rows(), 'Count').spoken).toContain('unread')
  expect(spoken('Count')).toBe('Count, open patch, unread')
  await repository.reader.refresh()
  await openPage(host, patch.id)
  ;(await until('the link', () => document.querySelector('[title="Open issue: It miscounts"]'))).click()
  const page = await openShownPage(host)
  await expect.poll(() => page.part('Patches that mention it').text()).toContain('Count (open)')
  await expect.poll(() => spoken('It miscounts')).toMatch(/, read$/)
  await expect.poll(() => maintainer.rad('inbox')).not.toContain('●')
})

test('an answer that names a patch, and the closing, reach the second node', async () => {
  const { contributor, patch, report, host } = await withPatch()
  const id = report()
  await host.repository.reader.loadIssues()
  await until('the issue', () => host.repository.issues.get(id))
  const page = await openPage(host, { kind: 'issue', id })
  await page.click('Comment')
  await page.fill('Comment', 'Fixed by #Cou')
  const offer = await until('the offer', () =>
    page.all('[role=option]').find((one) => /^\s*patch/.test(one.textContent)),
  )
  offer.dispatchEvent(new MouseEvent('mousedown', { bubbles: true, cancelable: true }))
  await expect.poll(() => page.field('Comment').value).toBe(`Fixed by ${patch.id} `)
  await page.click('Add Comment')
  await page.click('Open')
  await page.click('Close as Solved')
  await until('the closing', () => host.repository.issues.get(id).status === 'solved')
  await expect.poll(() => contributor.show(id, 'issue').state).toEqual({ status: 'closed', reason: 'solved' })
  await expect.poll(() => JSON.stringify(contributor.show(id, 'issue'))).toContain(`Fixed by ${patch.id}`)
})

test('with a threshold of two, a patch lands on both nodes once both delegates have merged it', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  contributor.pushMain()
  const { id, head } = contributor.openPatch('Change', { 'b.txt': 'b\n' })
  fetchFrom(maintainer, contributor.peer)
  updateIdentity(
    maintainer,
    'Share it',
    `--delegate=did:key:${contributor.peer.nid}`,
    '--threshold=2',
    '--visibility=private',
  )
  fetchFrom(contributor, maintainer.peer)
  const host = await open(maintainer)
  const page = await openPage(host, id)
  await page.select('Merge method', 'Fast-Forward')
  await page.click('Fast-Forward')
  // Asking the other node blocks this process, and the merge with it, so that waits until the merge is announced.
  await until('the merge', () => host.repository.patches.get(id).merges.length === 1)
  await until('its announcement', () => host.repository.announcer.state.value.type === 'announced')
  await until('the first merge to arrive', () => Object.keys(contributor.show(id).merges).length === 1)
  await expect.poll(() => page.part('Merge').text()).toContain('contributor')
  expect(contributor.storageGit('rev-parse', `refs/namespaces/${maintainer.peer.nid}/refs/heads/main`)).toBe(head)
  expect(maintainer.rad('patch', 'show', id)).toMatch(/Status +open/)

  contributor.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/main')
  contributor.announce()
  await expect.poll(() => findRow(patchList(host.app).rows(), /^Merged/)).toBeDefined()
  for (const checkout of [maintainer, contributor]) {
    await expect.poll(() => checkout.rad('patch', 'show', id)).toMatch(/Status +merged/)
    expect(checkout.storageGit('rev-parse', 'main')).toBe(head)
  }
})

test('a cancelled passphrase prompt keeps the text on the page, and Retry sends it', async () => {
  const passphrase = 'sample passphrase'
  const { maintainer, contributor } = project(undefined, passphrase)
  const { id } = contributor.openPatch('Change', { one: '' })
  const answers = [undefined, { passphrase, remember: true }]
  const host = await open(maintainer, { ask: async () => answers.shift() })
  const page = await openPage(host, id)
  expect(answers, 'reading asks for no passphrase').toHaveLength(2)
  await page.click('Comment')
  await page.fill('Comment', 'One')
  await page.click('Add Comment')
  await expect.poll(() => page.texts('[role=alert]').join()).toContain('Your text is kept.')
  await page.click('Retry')
  await expect.poll(() => maintainer.comments(id)).toEqual(['One'])
  await expect.poll(() => page.texts('article')).toHaveLength(1)
  await expect.poll(() => host.drafts.all.value).toEqual([])
})
