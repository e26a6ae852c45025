import { expect, onTestFinished, test } from 'vitest'
import { until } from '../../sandbox/until.ts'
import { dropRows } from '../../src/app/lists/drop-rows'
import { topicHtml } from '../../src/app/page/drop-topic'
import { pickTopic } from '../../src/app/tasks/drop'
import { Drops } from '../../src/state/drops'
import { cloneDrop } from '../support/drop'
import { newSandbox, startHost } from '../support/host'
import { menuOf } from '../support/menus'
import { expand, findRow } from '../support/rows'

async function setUp() {
  const sandbox = newSandbox()
  const { path, run } = cloneDrop(sandbox)
  const host = startHost(sandbox, sandbox.env, [path])
  const drops = new Drops(host.workspace, host.scheduler)
  onTestFinished(() => drops.dispose())
  return { run, host, drops, row: await until('the topic', () => findRow(dropRows(drops), 'Spell out five')) }
}

test('a topic lists its files, and openDropFile shows the diff of one', async () => {
  const { host, row } = await setUp()
  const [file] = await expand(row)
  expect(file.spoken).toContain('modified')
  await host.run(file.command, file.operand)
  expect(host.ui.side('new').lines().join('\n')).toContain('five')
})

test('viewDropTopic on a row shows that topic’s notes and the merge points', async () => {
  const { host, row } = await setUp()
  expect(menuOf('drop', row)).toEqual(['viewDropTopic'])
  const { drop, topic } = await pickTopic(host.app, row.operand)
  expect(topicHtml(drop, topic)).toMatch(/<article.*Spell out five.*<li>\S*main at/s)
})

test('a drop that is removed leaves the view', async () => {
  const { run, drops } = await setUp()
  run(['update-ref', '-d', 'refs/it/patches'])
  await expect.poll(() => dropRows(drops)).toEqual([])
})
