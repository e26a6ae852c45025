import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { fetchFrom, updateIdentity } from '../../sandbox/private-network.ts'
import { until } from '../../sandbox/until.ts'
import { newSandbox, open } from '../support/host'
import { shownInbox } from '../support/inbox'
import { runOnRow } from '../support/menus'
import { dismiss } from '../support/ui'

/** The maintainer's inbox, after the contributor has done `act`. */
async function inboxAfter(act) {
  const pair = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const made = act(pair)
  fetchFrom(pair.maintainer, pair.contributor.peer)
  const host = await open(pair.maintainer)
  const rows = await shownInbox(host)
  const row = (pattern) => until(`the row ${pattern}`, () => rows().find(({ spoken }) => pattern.test(spoken)))
  return { ...pair, made, host, rows, row }
}

test('a branch, a CI job and a proposal each open from the inbox, which marks them read', async () => {
  const { maintainer, made, host, row } = await inboxAfter(({ maintainer, contributor }) => {
    const head = contributor.commit('Try something', { 'idea.txt': 'an idea\n' })
    contributor.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/idea')
    for (const args of [
      ['new', head],
      ['run', head, 'https://no.url.example.com/'],
    ])
      contributor.peer.run('rad-job', ['--no-sync', ...args], { cwd: contributor.path })
    updateIdentity(maintainer, 'Add a delegate', `--delegate=did:key:${contributor.peer.nid}`)
    fetchFrom(contributor, maintainer.peer)
    return updateIdentity(contributor, 'Fix a typo', '--visibility=private')
  })
  const click = async (pattern) => {
    const { command, operand } = await row(pattern)
    expect(command).toBe('openNotification')
    await host.run(command, operand)
    return host.ui.shown.at(-1)
  }
  const [comparison, files] = (await click(/^idea, branch created, contributor.*unread/)).what
  expect(comparison.title).toBe('branch idea')
  expect(files.map(({ path }) => path)).toEqual(['idea.txt'])

  const proposal = await click(/^Fix a typo, identity change proposed/)
  expect(proposal.what).toEqual(['openIdentityChange', { rid: maintainer.rid, revision: made }])

  host.ui.answer(dismiss)
  await click(/CI running/)
  expect(
    host.ui.asked
      .at(-1)
      .choices.map(({ label }) => label)
      .join(),
  ).toContain('CI running on contributor')
  expect(maintainer.rad('inbox')).not.toContain('●')
})

test('the inbox is cleared by the row, or all at once', async () => {
  const { maintainer, host, rows, row } = await inboxAfter(({ maintainer, contributor }) => {
    contributor.openIssue('It miscounts', 'By one.')
    fetchFrom(maintainer, contributor.peer)
    contributor.openPatch('Count', { one: '' })
  })
  expect(
    rows().map(({ label }) => label),
    'newest first',
  ).toEqual(['Count', 'It miscounts'])
  await runOnRow(host, 'inbox', await row(/^Count, open patch, unread/), 'clearInboxItem')
  expect(rows().map(({ label }) => label)).toEqual(['It miscounts'])
  host.ui.answer(true)
  await host.run('clearInbox')
  expect(rows().map(({ label }) => label)).toEqual(['Nothing needs your attention.'])
  expect(maintainer.rad('inbox')).toContain('empty')
})
