// @vitest-environment jsdom
import { expect, onTestFinished, test } from 'vitest'
import { withGatedCi } from '../../sandbox/gated-ci.ts'
import { ciNotifications } from '../../src/app/ci/notifications'
import { ciStatus } from '../../src/app/ci/status'
import { ciList } from '../../src/app/lists/ci-rows'
import { patchList } from '../../src/app/lists/patch-list'
import { newSandbox, open } from '../support/host'
import { openPage } from '../support/page'
import { findRow } from '../support/rows'

test('a patch’s CI runs, fails, re-runs and passes everywhere, unasked, and a new revision inherits no result', async () => {
  const { maintainer, contributor, endRun, rerun } = await withGatedCi(newSandbox())
  const host = await open(maintainer)
  const { app, ui } = host
  const notifications = ciNotifications(app, () => undefined)
  onTestFinished(() => notifications.dispose())
  const { id, head } = contributor.openPatch('Spell it out', { 'a.txt': 'one\nzwei\n' })
  contributor.announce()
  const list = patchList(app)
  const row = () => findRow(list.rows(), 'Spell it out')?.spoken
  const status = () => ciStatus(app, undefined).spoken
  const told = () => ui.told.map(({ message }) => message)
  await expect.poll(row).toBeDefined()
  maintainer.git('fetch', '--quiet', maintainer.peer.storage(maintainer.rid), head)
  maintainer.git('switch', '--create', 'topic', head)
  maintainer.git('config', 'branch.topic.merge', `refs/heads/patches/${id}`)
  const page = await openPage(host, id)
  const expectEverywhere = async (words) => {
    await expect.poll(row).toContain(words)
    await expect.poll(status).toMatch(new RegExp(`${words}.*patch Spell it out`))
    await expect.poll(() => document.querySelector('[role=group][aria-label=CI]')?.textContent).toContain(words)
  }

  await expectEverywhere('CI running')
  endRun(1)
  await expectEverywhere('CI failed')
  await expect.poll(told).toContain('CI failed on “Spell it out”.')
  expect(ui.told.at(-1).buttons).toHaveProperty('Open Patch Details')

  rerun(head)
  await expectEverywhere('CI running')
  endRun(0)
  await expectEverywhere('CI passed')
  expect(row()).toContain('an earlier run failed')
  await expect.poll(told).toContainEqual(expect.stringMatching(/CI passed.*Spell it out/))
  const runs = ciList(app, () => true)
  onTestFinished(() => runs.dispose())
  await expect.poll(() => findRow(runs.rows(), 'CI failed on contributor')).toBeDefined()

  page.close()
  contributor.commit('More', { 'b.txt': 'b\n' })
  contributor.revise(id)
  contributor.announce()
  await expect.poll(row).toMatch(/No CI|CI running/)
})
