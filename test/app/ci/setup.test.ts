import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { startBroker } from '../../../sandbox/broker.ts'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { twoNodes } from '../../../sandbox/network.ts'
import { until } from '../../../sandbox/until.ts'
import { ciList } from '../../../src/app/lists/ci-rows'
import { describeCi } from '../../../src/model/ci/ci'
import { newSandbox, open, project } from '../../support/host'
import { drawRows, findRow } from '../../support/rows'

function viewOf({ app }) {
  const list = ciList(app, () => true)
  onTestFinished(() => list.dispose())
  return list
}

test('setUpCi writes a script that passes here, and a broker.yaml with which the real broker tests only delegates’ code', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { Makefile: 'test:\n\ttest ! -e broken\n' })
  const host = await open(maintainer)
  const row = findRow(viewOf(host).rows(), 'Set Up CI…')
  await host.run(row.command, row.operand)
  await expect.poll(() => host.ui.told.at(-1)?.message).toContain('passed on this machine')
  expect(host.ui.printed).toContain('+ make test')
  expect(readFileSync(join(maintainer.path, '.radicle/ci-node/README.md'), 'utf8')).toContain(`seed ${maintainer.rid}`)

  const folder = join(maintainer.path, '.radicle/ci-node')
  maintainer.write({ '.git/info/exclude': 'ci-node\n' })
  await startBroker(contributor.peer, { folder, settings: {} })
  const stranger = contributor.openPatch('Stranger', { '.radicle/native.yaml': 'shell: "true"\n' }).head
  contributor.announce()
  const good = maintainer.openPatch('Add CI', {}).head
  maintainer.announce()
  await expect.poll(async () => (await host.ci(good)).state, { timeout: 60_000 }).toBe('passed')
  expect((await host.ci(stranger)).state, 'the patch that came before, from no delegate').toBe('none')
  expect(readdirSync(join(folder, 'runs')), 'the adapter’s runs').toHaveLength(1)
})

test('setUpCi asks where the language is unknown, and writes over nothing and through no link', async () => {
  const { sandbox, maintainer, contributor } = project()
  const host = await open(maintainer)
  const plan = () => readFileSync(join(maintainer.path, '.radicle/native.yaml'), 'utf8')
  host.ui.answer({ typed: 'false' })
  await host.run('setUpCi')
  await until('the failure', () => host.ui.told.at(-1)?.message.includes('failed'))
  expect(plan()).toContain('shell: |\n  false\n')
  maintainer.write({ '.radicle/native.yaml': 'shell: "true"\n' })
  await host.ui.press('Try Again')
  await until('the pass', () => host.ui.told.at(-1)?.message.includes('passed'))
  expect(plan()).toBe('shell: "true"\n')

  symlinkSync(sandbox.folder('elsewhere'), join(contributor.path, '.radicle'))
  const linked = await open(contributor, { settings: { 'ci.testCommand': 'true' } })
  await expect(linked.run('setUpCi')).rejects.toThrow('a file or a link')
})

test('a comment’s failure keeps an accepted patch from being ready, and its success awaits no answer', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Reported', { b: '' })
  maintainer.act(id, { type: 'review', revision: id, verdict: 'accept' })
  const [delegate, author] = [await open(maintainer), await open(contributor)]
  const reasonFor = (host) => async () => host.repository.turns.reason(await host.patch(id))
  await expect.poll(reasonFor(delegate), { message: 'with no CI' }).toBe('ready to merge')
  maintainer.comment(id, 'Woodpecker pipeline #7 completed with status: failure')
  await expect.poll(reasonFor(author)).toBe('CI failed')
  await expect.poll(reasonFor(delegate)).toBeUndefined()
  maintainer.comment(id, 'Woodpecker pipeline #8 completed with status: success')
  await expect.poll(reasonFor(delegate)).toBe('ready to merge')
  await expect.poll(reasonFor(author)).toBeUndefined()
})

test('the CI view has a red main first, a result from a comment, and a run past the broker’s limit as stalled', async () => {
  const { maintainer, contributor } = project()
  const [forge, builder] = [new Forge(maintainer), new Author('builder')]
  const reported = contributor.openPatch('Reported', { b: '' })
  maintainer.comment(
    reported.id,
    'Woodpecker pipeline #7 completed with status: failure\nDetails: http://127.0.0.1:1/7',
  )
  const slow = contributor.openPatch('Slow', { c: '' }).head
  forge.run(builder, slow, undefined, { at: Math.floor(Date.now() / 1000) - 61 * 60 })
  forge.run(builder, maintainer.git('rev-parse', 'HEAD'), 'Failed')
  forge.flush()
  const host = await open(maintainer, { settings: { 'ci.trustedNodes': [builder.nid] } })
  const list = viewOf(host)
  await expect.poll(() => drawRows(list.rows())[0]).toMatchObject({ label: 'main', description: 'CI failed' })
  expect(findRow(list.rows(), 'Reported').description).toContain('CI failed (from a comment)')
  expect(describeCi(await host.ci(slow))).toBe('CI stalled')
})
