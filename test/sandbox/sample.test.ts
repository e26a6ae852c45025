import { afterAll, beforeAll, expect, test } from 'vitest'
import { sampleProject, startCi, startNodes } from '../../sandbox/sample.ts'
import { Sandbox } from '../../sandbox/sandbox.ts'
import { patchList } from '../../src/app/lists/patch-list'
import { latestRevision } from '../../src/model/cobs/patch'
import { open } from '../support/host'
import { findRow } from '../support/rows'

const sandbox = new Sandbox()
let sample, host
beforeAll(async () => (host = await open((sample = await sampleProject(sandbox)).maintainer)))
afterAll(() => sandbox.close())

const patch = (title) => host.repository.patches.all.value.find((found) => found.title.startsWith(title))
const latest = (title) => latestRevision(patch(title))

test('the demo has a stack', () => {
  expect(latest('Parse weeks').base).toBe(latest('Parse days').head)
})

test('the demo has a patch that was accepted and then rebased', () => {
  const [first, second] = patch('Test that empty').revisions
  expect(first.reviews).toMatchObject([{ verdict: 'accept' }])
  expect(first.base).not.toBe(second.base)
  expect(second.base).toBe(sample.maintainer.storageGit('rev-parse', 'main'))
})

test('the demo has a patch that conflicts with main', () => {
  const merge = () => sample.maintainer.storageGit('merge-tree', '--write-tree', 'main', latest('List the units').head)
  expect(merge).toThrow('Merge conflict in README.md')
})

test('the demo has a failed run by a third node, whose log names the line', async () => {
  const { state, runs } = await host.ci(latest('Add formatDuration').head)
  expect(state).toBe('failed')
  expect(runs).toMatchObject([{ node: sample.ci.nid }])
  expect(await (await fetch(runs[0].log)).text()).toContain('test/format.test.mjs:6')
})

test('the demo has two patches that are each ready, and of which one calls what the other renames', async () => {
  const titles = ['Rename pad', 'Add a countdown']
  for (const title of titles) await expect.poll(() => host.repository.turns.isReady(patch(title))).toBe(true)
  const storageGit = (...args) => sample.maintainer.storageGit(...args)
  const tree = storageGit('merge-tree', '--write-tree', ...titles.map((title) => latest(title).head))
  expect(storageGit('show', `${tree}:src/countdown.mjs`)).toContain('import { pad }')
  expect(storageGit('show', `${tree}:src/clock.mjs`)).not.toContain('const pad')
})

// Last, since it starts the nodes of the sample that the others share.
test('the demo shows CI results before any node runs, and its nodes and broker join the open window', async () => {
  const list = patchList(host.app)
  const spoken = (title) => () => findRow(list.rows(), patch(title).title).spoken
  await expect.poll(spoken('Refuse unknown')).toMatch(/CI passed/)
  await expect.poll(spoken('Add formatDuration')).toMatch(/CI failed/)

  await startNodes(sample)
  await startCi(sample)
  await expect.poll(spoken('Run a soak test')).toMatch(/CI running/)
  await expect.poll(spoken('Add formatDuration')).toMatch(/CI failed/)
})
