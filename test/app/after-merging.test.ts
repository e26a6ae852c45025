// @vitest-environment jsdom
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Author, Forge } from '../../sandbox/forge.ts'
import { numbered } from '../../sandbox/sample-text.ts'
import { mergerNotices } from '../../src/app/ci/merger-notices'
import { patchRow } from '../../src/app/lists/patch-rows'
import { filePatchesStatus, keepPathsRead } from '../../src/app/tasks/file-patches'
import { open, project } from '../support/host'
import { menuOf } from '../support/menus'
import { openBox, published, setRule } from '../support/merging'
import { onLine, openPage } from '../support/page'

const withLine = (line, text) =>
  numbered(20)
    .split('\n')
    .with(line - 1, text)
    .join('\n')
const lastShown = ({ ui }, type) => ui.shown.findLast((one) => one.type === type)?.what
const titled = (host, start) => host.repository.patches.all.value.filter(({ title }) => title.startsWith(start))
const keep = (part) => onTestFinished(() => part.dispose())

test('a merge that turns main red is told, shown in every box, and undone by revertPatch with no checkout', async () => {
  const { maintainer, contributor } = project()
  const start = published(maintainer)
  const broken = contributor.openPatch('Break it', { 'a.txt': withLine(3, 'broken') })
  const next = contributor.openPatch('Next', { 'b.txt': 'b\n' })
  maintainer.act(next.id, { type: 'review', revision: next.id, verdict: 'accept' })
  const builder = new Author('builder')
  const host = await openBox(maintainer, { settings: { 'ci.trustedNodes': [builder.nid] } })
  keep(mergerNotices(host.app))
  const { tip } = await host.merge(broken.id, 'squash')
  const page = await openPage(host, next.id)
  await expect.poll(page.text).toContain('Ready to merge')

  const forge = new Forge(maintainer)
  forge.run(builder, tip, 'Failed', { log: 'http://127.0.0.1/log' })
  forge.flush()
  await expect.poll(page.text).toMatch(/main is failing.*after the merge of Break it/)
  expect(page.text()).not.toContain('Ready to merge')
  const warnings = () => host.ui.told.filter(({ type }) => type === 'warn')
  await expect.poll(warnings).toMatchObject([{ message: expect.stringContaining('after you merged “Break it”') }])

  const offered = async ({ id }) => {
    const { flags } = patchRow(host.app, host.repository, await host.patch(id), false)
    return menuOf('patches', { flags: flags.filter(Boolean) })
  }
  expect(await offered(broken)).toEqual(expect.arrayContaining(['revertPatch', 'backportPatch']))
  expect(await offered(next)).not.toContain('revertPatch')

  maintainer.write({ 'a.txt': 'my edit\n' })
  const before = maintainer.git('status', '--porcelain=2', '--branch')
  const merged = await openPage(host, broken.id)
  await expect.poll(merged.text).toContain('after the merge of this patch')
  host.ui.answer(true)
  await merged.click('Revert…')
  await expect.poll(() => titled(host, 'Revert')[0]?.revisions[0].body).toContain(broken.id)
  const [{ revisions }] = titled(host, 'Revert "Break it"')
  expect(host.ui.asked.at(-1)).toMatchObject({ button: 'Open Patch', detail: expect.stringContaining('a.txt') })
  expect(lastShown(host, 'showDiffs')[1]).toMatchObject([{ path: 'a.txt' }])
  expect(revisions[0].base).toBe(tip)
  expect(maintainer.storageGit('diff', start, revisions[0].head)).toBe('')
  expect(published(maintainer)).toBe(tip)
  expect(maintainer.git('status', '--porcelain=2', '--branch')).toBe(before)

  await host.run('revertPatch', broken.id)
  expect(host.ui.told.at(-1).message).toContain('You have opened this revert already')
  expect(warnings()).toHaveLength(1)
})

test('backportPatch keeps each commit and its author, and publishes nothing but what was shown', async () => {
  const { maintainer, contributor } = project()
  setRule(maintainer, 'refs/heads/release', { allow: 'delegates', threshold: 1 })
  maintainer.git('push', '-o', 'no-sync', 'rad', 'main:release')
  const { id } = contributor.openPatch('Mend it', { 'a.txt': withLine(3, 'mended') })
  contributor.commit('Test it', { 'test.txt': 'test\n' })
  contributor.git('commit', '--amend', '--no-edit', '--author', 'Tester <tester@example.com>')
  contributor.revise(id)
  maintainer.rad('patch', 'cache', id)
  maintainer.commit('Only for main', { 'main.txt': 'main\n' })
  maintainer.git('pull', '--no-rebase', '--no-edit', contributor.path, 'HEAD')
  maintainer.commit('Change it again', { 'a.txt': withLine(3, 'again') })
  maintainer.pushMain()
  const host = await open(maintainer)

  await expect(host.run('revertPatch', id)).rejects.toThrow(/conflicts in a\.txt\. Nothing was published/)
  host.ui.answer('release', () => {
    maintainer.git('switch', '--detach', published(maintainer, 'release'))
    maintainer.git('push', '-o', 'no-sync', 'rad', `${maintainer.commit('Moved', { 'r.txt': 'r\n' })}:release`)
    return true
  })
  await expect(host.run('backportPatch', id)).rejects.toThrow('has changed since it was shown')
  expect(host.repository.patches.all.value).toHaveLength(1)

  host.ui.answer('release', true)
  await host.run('backportPatch', id)
  const [{ targetBranch, revisions }] = titled(host, 'Backport "Mend it" to release')
  const range = `${published(maintainer, 'release')}..${revisions[0].head}`
  expect(targetBranch).toBe('release')
  expect(maintainer.storageGit('log', '--format=%an %s', range)).toBe('Tester Test it\nSample Mend it')
  expect(maintainer.storageGit('diff', '--name-only', range)).toBe('a.txt\ntest.txt')
})

test('showPatchForLine and showPatchesForFile lead from an edited file to its patches, which name their rivals', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Reword it', { 'a.txt': withLine(10, 'first words') })
  const thread = maintainer.comment(id, 'Other words?', onLine(head, 10))
  contributor.commit('Use other words', { 'a.txt': withLine(10, 'other words'), 'b.txt': 'new\n' })
  contributor.revise(id)
  maintainer.git('pull', '--squash', contributor.path, 'HEAD')
  maintainer.commit('Squashed elsewhere')
  maintainer.pushMain()
  const one = contributor.openPatch('One way', { 'a.txt': withLine(18, 'one') })
  contributor.openPatch('Another way', { 'a.txt': withLine(18, 'another') })
  maintainer.commit('Not pushed', { 'a.txt': `unpushed\n${withLine(10, 'other words')}` })
  const host = await open(maintainer)
  const file = join(host.copy.root, 'a.txt')
  host.ui.type(file, `typed\nunpushed\n${withLine(10, 'other words')}`)
  const ask = (line, path = file) => (host.ui.openPlain(path, line), host.run('showPatchForLine'))

  await ask(12)
  expect(lastShown(host, 'showPage')).toMatchObject([{ id }, { post: thread }])
  await ask(1, join(host.copy.root, 'b.txt'))
  expect(lastShown(host, 'showPage')).toMatchObject([{ id }, undefined])
  for (const [line, words] of [
    [1, 'You have changed or added this line'],
    [2, 'has not been published'],
    [3, 'No patch on this device brought this line'],
  ]) {
    await ask(line)
    expect(host.ui.told.at(-1).message).toContain(words)
  }

  keep(keepPathsRead(host.app))
  await expect.poll(() => filePatchesStatus(host.app, file)?.spoken).toBe('3 open patches change this file')
  expect(filePatchesStatus(host.app, join(host.copy.root, 'c.txt'))).toBeUndefined()
  // The answer for another file is there at once, so no process can have been waited for.
  expect(filePatchesStatus(host.app, join(host.copy.root, 'b.txt')).spoken).toBe('1 open patch changes this file')
  host.ui.answer('One way')
  await host.run('showPatchesForFile', filePatchesStatus(host.app, file).operand)
  expect(lastShown(host, 'showDiff')).toMatchObject([{ new: { commit: one.head } }, { path: 'a.txt' }])

  const page = await openPage(host, one.id)
  await expect.poll(page.text).toContain('Would conflict with Another way (open) over a.txt')
  expect(page.text()).not.toContain('Reword it')
})
