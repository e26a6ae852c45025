import { expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { open, project } from '../../support/host'
import { lastShown, rewritten } from '../../support/reviewing'

/** The page of a patch is in front. It has two commits, with a file each. */
async function onPage() {
  const { maintainer, contributor } = project()
  contributor.git('switch', '--create', 'change', 'main')
  const commits = ['b', 'c'].map((name) => contributor.commit(`Add ${name}`, { [`${name}.txt`]: numbered(5, name) }))
  const id = contributor.pushPatch('patch.message=Change')
  const host = await open(maintainer)
  host.ui.focus(host.refOf(id))
  const after = async (name) => (await host.run(name), lastShown(host))
  return { contributor, host, id, commits, after, said: () => host.ui.told.at(-1)?.message }
}

test('files are stepped through in order, up to either end', async () => {
  const { host, after, said } = await onPage()
  await Promise.all([host.run('nextFile'), host.run('nextFile')])
  expect(lastShown(host).path, 'a second press starts where the first ends').toBe('c.txt')
  await host.run('nextFile')
  expect(said()).toBe('This is the last file.')
  expect((await after('previousFile')).path).toBe('b.txt')
  await host.run('previousFile')
  expect(said()).toBe('This is the first file.')
})

test('commits are stepped through in order, and past a commit’s last file comes the next commit', async () => {
  const { host, commits, after, said } = await onPage()
  expect((await after('nextCommit')).about).toBe('Add b')
  expect((await after('nextCommit')).about).toBe('Add c')
  await host.run('nextCommit')
  expect(said()).toBe('This is the last commit.')
  expect((await after('previousCommit')).about).toBe('Add b')
  expect((await after('previousFile')).path).toBe('b.txt')
  expect(await after('markViewedAndOpenNext')).toMatchObject({
    path: 'Commit message',
    title: expect.stringContaining(commits[1].slice(0, 7)),
  })
})

test('a step to a changed commit opens what its author changed', async () => {
  const { maintainer, id } = rewritten()
  const host = await open(maintainer)
  await host.run('nextCommit', { id })
  expect(lastShown(host).title).toMatch(/revision 1 to 2$/)
  await host.run('nextCommit')
  expect(lastShown(host).title).toMatch(/revision 2$/)
})

test('marking a file as viewed opens the next that is not, and the last offers to submit', async () => {
  const { host, id, after, said } = await onPage()
  await host.run('openFileDiff', { id, path: 'c.txt' })
  expect((await after('markViewedAndOpenNext')).path).toBe('b.txt')
  await host.run('markViewedAndOpenNext')
  expect(said()).toBe('You have viewed every file.')
  host.ui.answer('Accept')
  await host.ui.press('Submit Review…')
  expect(host.ui.shown.at(-1).what[1]).toMatchObject({ compose: { revision: id }, content: { verdict: 'accept' } })
})

test('the next patch in my turn is another than the one in front', async () => {
  const { contributor, host, id, said } = await onPage()
  await host.run('nextPatchInMyTurn')
  expect(said()).toBe('No other patch is waiting for you.')
  const other = contributor.openPatch('Other', { 'other.txt': '' }).id
  await host.patch(other)
  for (const [from, to] of [
    [id, other],
    [other, id],
  ]) {
    host.ui.focus(host.refOf(from))
    await host.run('nextPatchInMyTurn')
    expect(host.ui.shown.at(-1).what.at(-1)).toMatchObject({ id: to })
  }
})
