import { statSync } from 'node:fs'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { severalRepositories } from '../../sandbox/network.ts'
import { fetchFrom } from '../../sandbox/private-network.ts'
import { Sandbox } from '../../sandbox/sandbox.ts'
import { until } from '../../sandbox/until.ts'
import { cacheFile } from '../../src/radicle/databases'
import { inboxFile, listInboxes } from '../../src/radicle/inbox'
import { readInboxDatabase } from '../../src/radicle/inbox-database'
import { open, startHost } from '../support/host'
import { shownInbox } from '../support/inbox'
import { runOnRow } from '../support/menus'
import { findRow, outline } from '../support/rows'

// The tests share three repositories, of which only `here` is ever open. They run in order, and the last one clears.
const sandbox = new Sandbox({ copies: true })
let here, older, newer, failing
afterAll(() => sandbox.close())

function runCi({ contributor }, commit, result) {
  const job = (...args) => contributor.peer.run('rad-job', ['--no-sync', ...args], { cwd: contributor.path })
  job('new', commit)
  job(result, commit, /[0-9a-f-]{36}/.exec(job('run', commit, 'https://no.url.example.com/'))[0])
}
const arrive = ({ maintainer, contributor }) => fetchFrom(maintainer, contributor.peer)

beforeAll(async () => {
  ;[here, older, newer] = await severalRepositories(sandbox, ['here', 'older', 'newer'])
  here.maintainer.rad('follow', here.contributor.peer.nid)
  const passing = here.contributor.openPatch('Passes', { one: '' })
  arrive(here)
  runCi(here, passing.head, 'succeeded')
  arrive(here)
  older.contributor.openIssue('Broken', 'Sample data.')
  arrive(older)
  failing = newer.contributor.openPatch('Fails', { two: '' })
  arrive(newer)
  runCi(newer, failing.head, 'failed')
  arrive(newer)
}, 120_000)

const processes = ({ log }) => log.lines.filter((line) => line.endsWith(' ms]'))
const openHere = async () => {
  const host = await open(here.maintainer, { dataDir: sandbox.folder('data', crypto.randomUUID()) })
  onTestFinished(host.close)
  return host
}
const badge = (host) => host.workspace.notifications.value?.needingCount

test('the inbox has every repository, the open one on top and then the newest, and opens none', async () => {
  const host = await openHere()
  const rows = await shownInbox(host)
  await expect
    .poll(() => outline(rows()))
    .toEqual([
      { here: ['CI passed: Passes', 'Passes'] },
      { newer: ['CI failed: Fails', 'Fails'] },
      { older: ['Broken'] },
    ])
  await expect
    .poll(() => rows()[0].rows.map(({ spoken }) => spoken))
    .toContainEqual(expect.stringMatching(/CI passed.*, read$/))
  expect(rows()[1].rows.map(({ spoken }) => spoken)).toEqual([
    'Fails, CI failed, contributor, unread',
    'Fails, open patch, unread',
  ])
  expect(badge(host), 'two patches, an issue and a failure').toBe(4)
  expect(host.workspace.all.value.map(({ name }) => name)).toEqual(['here'])
})

test('the database gives what rad lists, and an editor with no SQLite lists the same', async () => {
  const host = await openHere()
  const { databases, profile } = host.repository
  const facts = (lists) =>
    Object.fromEntries(
      [...lists].map(([rid, { rows }]) => [
        rid,
        rows
          .map(({ number, unread, kind, name, summary, state, alias }) =>
            JSON.stringify([Number(number), unread, kind, name, summary, state, alias]),
          )
          .sort(),
      ]),
    )
  const stamps = () => [inboxFile, cacheFile].map((file) => statSync(file(profile.rad.home)).ctimeMs)
  const before = stamps()
  const fromRad = await listInboxes(profile.rad, [], (error) => expect.unreachable(error))
  expect(stamps(), 'listing would otherwise set off another listing').toEqual(before)
  expect(facts(await readInboxDatabase(databases, profile))).toEqual(facts(fromRad))

  databases.notifications = async () => undefined
  const rows = await shownInbox(host)
  expect(rows().map(({ label }) => label)).toEqual(['here', 'newer', 'older'])
  expect(findRow(rows(), 'Broken').spoken).toBe('Broken, open issue, unread')
})

test('repositories that are not open start no process, idle or when a peer writes to them', async () => {
  const host = startHost(sandbox, here.maintainer.peer.env, [])
  onTestFinished(host.close)
  await expect.poll(() => badge(host), { message: 'in a window with no folder' }).toBe(4)
  const notifications = host.workspace.notifications.value
  await Promise.all([notifications.reload(), host.workspace.node.value.refreshPolicies()])
  const gits = () => processes(host).filter((line) => line.includes('cat-file'))
  await expect.poll(gits, { message: 'one git for the CI results of all repositories' }).toHaveLength(1)
  const before = processes(host).length

  host.scheduler.pollNow()
  older.contributor.openIssue('Also broken', 'Sample data.')
  arrive(older)
  await expect.poll(() => badge(host)).toBe(5)
  await notifications.reload()
  expect(processes(host).slice(before)).toEqual([])
  expect(host.workspace.all.value).toEqual([])
})

test('a failure stops counting once its patch has a later revision', async () => {
  const host = await openHere()
  const rows = await shownInbox(host)
  newer.contributor.commit('Mend it', { two: 'mended\n' })
  newer.contributor.revise(failing.id)
  arrive(newer)
  await expect.poll(() => rows()[1].rows.map(({ spoken }) => spoken)).toContain('Fails, CI failed, contributor, read')
})

test('a row opens its patch from storage, and only that repository', async () => {
  const host = await openHere()
  const rows = await shownInbox(host)
  const { command, operand } = rows()[1].rows[0]
  await host.run(command, operand)
  expect(host.ui.shown.at(-1).what[0]).toEqual({
    type: 'cob',
    rid: newer.maintainer.rid,
    kind: 'patch',
    id: failing.id,
  })
  expect(host.workspace.all.value.map(({ name }) => name)).toEqual(['here', 'newer'])
  expect(host.workspace.repositories.value.map(({ name }) => name)).toEqual(['here'])
})

test('one repository’s notifications are cleared from its heading, which does not open it', async () => {
  const host = await openHere()
  const rows = await shownInbox(host)
  host.ui.answer(true)
  await runOnRow(host, 'inbox', findRow(rows(), 'newer'), 'clearRepositoryInbox')
  expect(rows().map(({ label }) => label)).toEqual(['here', 'older'])
  expect(newer.maintainer.rad('inbox')).toContain('empty')
  expect(host.workspace.all.value).toHaveLength(1)
})

test('a spammer is removed from every stored repository in one step, from a row of one that is not open', async () => {
  const host = await openHere()
  const rows = await shownInbox(host)
  host.ui.answer(true)
  await runOnRow(host, 'inbox', findRow(rows(), 'Broken'), 'deleteAndBlock')
  expect(host.ui.asked.map(({ text }) => text)).toEqual(['Block contributor and delete their 2 patches and 2 issues?'])
  expect(newer.maintainer.rad('patch', 'list', '--all')).not.toContain('Fails')
  expect(older.maintainer.rad('issue', 'list', '--all')).not.toContain('roken')
  await until('an empty inbox', () => outline(rows()).join() === 'Nothing needs your attention.')
})
