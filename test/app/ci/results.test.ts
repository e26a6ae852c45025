import { expect, onTestFinished, test } from 'vitest'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { ciNotifications } from '../../../src/app/ci/notifications'
import { ciStatus } from '../../../src/app/ci/status'
import { ciList } from '../../../src/app/lists/ci-rows'
import { patchList } from '../../../src/app/lists/patch-list'
import { open, project } from '../../support/host'
import { findRow, outline } from '../../support/rows'

const log = 'http://127.0.0.1:1/log'

/** `run` stores a run of a node that nobody knows. */
function withBuilder() {
  const peers = project()
  const [forge, builder] = [new Forge(peers.maintainer), new Author('builder')]
  const run = (commit, result, options = {}) => {
    forge.run(builder, commit, result, { log, ...options })
    forge.flush()
  }
  return { ...peers, builder, run }
}

const spoken = ({ app }, title) => findRow(patchList(app).rows(), title).spoken

function watch({ app }, showCiView = () => undefined) {
  const watching = ciNotifications(app, showCiView)
  onTestFinished(() => watching.dispose())
}

test('a row says how CI stands, and the list is filtered by it', async () => {
  const { maintainer, contributor, run } = withBuilder()
  run(contributor.openPatch('Stuck', { stuck: '' }).head, undefined, { at: 1_700_000_000 })
  run(contributor.openPatch('Broken', { broken: '' }).head, 'Failed')
  contributor.openPatch('Untested', { untested: '' })
  const host = await open(maintainer)
  await expect.poll(() => spoken(host, 'Stuck')).toContain('CI stalled')
  expect(spoken(host, 'Untested')).toContain('No CI')

  const list = patchList(host.app)
  await expect.poll(() => list.message()).toContain('Your node is stopped')
  host.ui.answer('ci:failed')
  await list.askForFilter()
  expect(outline(list.rows())).toEqual([{ 'Your Turn': [{ 'Not reviewed yet': ['Broken'] }] }])
  expect(list.summary()).toContain('1 of 3 patches')
})

test('trustCiNode takes the doubt off a node’s results, until Undo', async () => {
  const { maintainer, contributor, run } = withBuilder()
  const { id, head } = contributor.openPatch('Change', { b: '' })
  run(head, 'Succeeded')
  const host = await open(maintainer)
  await host.run('trustCiNode', { id })
  expect(spoken(host, 'Change')).toMatch(/CI passed$/)
  await expect(host.run('trustCiNode', { id })).rejects.toThrow('No unknown node has run this commit.')
  await host.ui.press('Undo')
  expect(spoken(host, 'Change')).toContain('CI passed (unknown node)')
})

test('the status bar tells the checked-out commit’s CI, and its showCiRuns leads to the log', async () => {
  const { maintainer, builder, run } = withBuilder()
  const { head } = maintainer.openPatch('Own $(bug)', { own: '' })
  const host = await open(maintainer, { settings: { 'ci.trustedNodes': [builder.nid] } })
  const status = () => ciStatus(host.app, undefined)
  await expect.poll(status).toMatchObject({ spoken: 'No CI (node stopped), patch Own $(bug)', alarming: false })
  expect(status().text).not.toContain('$(bug)')

  run(head, 'Failed')
  await expect.poll(status).toMatchObject({ text: expect.stringContaining('$(error) CI failed'), alarming: true })
  host.ui.answer('CI failed on builder')
  await host.run('showCiRuns', status().operand)
  expect(host.ui.asked[0].choices.map(({ label }) => label)).toEqual([
    'CI failed on builder',
    'Open Log in Editor',
    'Run CI Locally',
    'Open Patch Details',
  ])
  expect(host.ui.shown).toEqual([{ type: 'openInBrowser', what: [log] }])
})

test('openCiLog opens no address but http and https', async () => {
  const { maintainer, contributor, run } = withBuilder()
  const { id, head } = contributor.openPatch('Change', { b: '' })
  run(head, 'Failed', { log: 'command:radicle.startNode' })
  const host = await open(maintainer)
  await expect(host.run('openCiLog', { id })).rejects.toThrow('has a log at an http or https address')
  expect(host.ui.shown).toEqual([])
})

test('the CI view lists runs by commit, for patches and for the default branch', async () => {
  const { maintainer, contributor, run } = withBuilder()
  run(maintainer.git('rev-parse', 'HEAD'), 'Succeeded')
  run(contributor.openPatch('Change', { b: '' }).head, 'Failed')
  const list = ciList((await open(maintainer)).app, () => true)
  onTestFinished(() => list.dispose())
  await expect
    .poll(() => outline(list.rows()))
    .toEqual([
      'Start Node',
      { Patches: [{ Change: ['CI failed on builder'] }] },
      { main: [{ 'Start the project': ['CI passed on builder'] }] },
    ])
  expect(findRow(list.rows(), 'CI failed').flags).toEqual(['log', 'untrusted'])
})

test('ends that come together are told together, and what had ended before is not told', async () => {
  const { maintainer, builder, run } = withBuilder()
  const [old, one, two] = ['Old', 'One', 'Two'].map((title) => maintainer.openPatch(title, { [title]: '' }))
  run(old.head, 'Succeeded')
  const host = await open(maintainer, { settings: { 'ci.trustedNodes': [builder.nid] } })
  watch(host, () => 'the CI view')
  run(one.head, 'Succeeded')
  run(two.head, 'Failed')
  await expect.poll(() => host.ui.told).toHaveLength(1)
  const [{ type, message }] = host.ui.told
  expect(type).toBe('warn')
  expect(message).toContain('CI passed on “One”')
  expect(message).toContain('CI failed on “Two”')
  expect(message).not.toContain('Old')
  expect(host.ui.press('Show CI')).toBe('the CI view')
})

test('the setting narrows notices to failures, and none is about another’s patch', async () => {
  const { maintainer, contributor, run } = withBuilder()
  const [one, two] = ['One', 'Two'].map((title) => maintainer.openPatch(title, { [title]: '' }))
  const theirs = contributor.openPatch('Theirs', { theirs: '' })
  const host = await open(maintainer, { settings: { 'ci.notifications': 'failures' } })
  watch(host)
  run(one.head, 'Succeeded')
  run(theirs.head, 'Failed')
  run(two.head, 'Failed')
  await expect.poll(() => host.ui.told).toMatchObject([{ message: 'CI failed (unknown node) on “Two”.' }])
  await host.ui.press('Open Log')
  expect(host.ui.shown).toEqual([{ type: 'openInBrowser', what: [log] }])
})
