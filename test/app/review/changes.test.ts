import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { replaceDiffsLeftBehind } from '../../../src/app/diffs/left-behind'
import { patchRow } from '../../../src/app/lists/patch-rows'
import { open, project } from '../../support/host'
import { checkedOut, lastShown, rewritten } from '../../support/reviewing'
import { drawRow, expand, findRow } from '../../support/rows'

const rowOf = async (host, id) => drawRow(patchRow(host.app, host.repository, await host.patch(id), false))
const click = (host, row) => host.run(row.command, row.argument ?? row.operand)

/** A patch that makes every kind of change. */
async function allKinds() {
  const { maintainer, contributor } = project({
    'a/x.py': numbered(9),
    'run.sh': 'true\n',
    'lf.txt': 'a\n',
    'n.txt': 'three\n',
  })
  chmodSync(join(contributor.path, 'run.sh'), 0o755)
  const { id } = contributor.openPatch('All kinds', {
    'a/x.py': null,
    'b/x.py': numbered(9),
    'lf.txt': 'a\r\n',
    'n.txt': 'drei\n',
    'data.bin': Buffer.of(1, 0, 2),
  })
  return { maintainer, id, host: await open(maintainer) }
}

test('a row names a move, a mode, line ends or a binary file', async () => {
  const { host, id } = await allKinds()
  const rows = await expand(await rowOf(host, id))
  expect(findRow(rows, 'x.py').description).toContain('a/x.py → b/x.py · content unchanged')
  expect(findRow(rows, 'run.sh').description).toContain('100644 → 100755')
  expect(findRow(rows, 'lf.txt').description).toContain('line ends changed')
  expect(findRow(rows, 'data.bin').description).toContain('binary')
})

test('either version of a file opens by itself, and only files that have that side are offered', async () => {
  const { host, id } = await allKinds()
  await host.run('openChangedVersionOfPatchedFile', { id, path: 'n.txt' })
  expect(lastShown(host)).toMatchObject({ title: expect.stringMatching(/revision 1, changed$/), text: ['drei', ''] })
  host.ui.answer('n.txt')
  await host.run('openOriginalVersionOfPatchedFile', { id })
  expect(lastShown(host)).toMatchObject({ title: expect.stringMatching(/revision 1, original$/), text: ['three', ''] })
  expect(host.ui.asked[0].choices.map(({ label }) => label)).not.toContain('data.bin')
})

test('all changes open in one tab, with no checkout', async () => {
  const { host, id, maintainer } = await allKinds()
  await host.run('openAllChanges', { id })
  expect(lastShown(host).about).toBe('All kinds')
  expect(lastShown(host).paths.sort()).toEqual(['b/x.py', 'data.bin', 'lf.txt', 'n.txt', 'run.sh'])
  expect(maintainer.git('status', '--short', '--branch')).toBe('## main...rad/main')
})

test('a patch with one revision and no review has nothing to compare', async () => {
  const { host, id } = await allKinds()
  await expect(host.run('compareRevisions', { id })).rejects.toThrow('only one revision')
  await expect(host.run('compareCommitsWith', { id })).rejects.toThrow('only one revision')
  await expect(host.run('changesSinceMyReview', { id })).rejects.toThrow('You have not reviewed')
})

test('commits are told against my last review, and a changed one opens as what its author changed', async () => {
  const { maintainer, id } = rewritten()
  const host = await open(maintainer)
  const [commits] = await expand(await rowOf(host, id))
  expect(commits.description).toBe('3, against revision 1, which you reviewed')
  const rows = await expand(commits)
  expect(rows.map(({ spoken }) => spoken.replace(/, commit \w+$/, '')).sort()).toEqual([
    'Add amended, changed',
    'Add kept, unchanged',
    'Add lost, dropped',
    'Start with a title, new',
  ])

  expect(findRow(rows, 'Add amended').command).toBe('openCommit')
  await click(host, findRow(rows, 'Add amended'))
  expect(lastShown(host)).toEqual({
    about: 'Add amended',
    title: expect.stringContaining('revision 1 to 2'),
    paths: ['Commit message', 'amended.txt'],
  })
  const [comparison, [message, file]] = host.ui.shown.at(-1).what
  expect(await host.repository.diffs.lines(message.new)).toContain('Now with a reason.')
  expect(await host.ui.decodedText(comparison.old, file.old)).toContain('amended 5')
  expect(file.counts).toEqual({ added: 1, removed: 1 })
})

test('two revisions are compared with the earlier on the left, whichever is named first', async () => {
  const { maintainer, id, revision } = rewritten()
  const host = await open(maintainer)
  for (const named of [id, revision]) {
    await host.run('compareRevisions', { id, revision: named })
    expect(lastShown(host).title).toMatch(/revision 1 to 2$/)
    expect(lastShown(host).paths, 'what main brought is left out').toEqual(['amended.txt', 'kept.txt', 'lost.txt'])
  }
  await host.run('compareCommitsWith')
  expect(host.baselines.get(revision), 'the patch in front is meant').toBe(id)
})

test('any file and its history open at a revision, and a commit outside the patch opens by itself', async () => {
  const { maintainer, id } = rewritten()
  const host = await open(maintainer)
  host.ui.answer('Revision 2', 'base.txt')
  await host.run('browseRevision', { id })
  expect(lastShown(host).text).toEqual(['gained', ''])
  host.ui.answer('Meanwhile')
  await host.run('showFileHistory')
  expect(host.ui.side('old').lines()).toEqual(['base', ''])
  await host.run('openCommit', { commit: maintainer.git('rev-parse', 'main') })
  expect(lastShown(host)).toMatchObject({ about: 'Meanwhile', paths: ['Commit message', 'base.txt'] })
})

test('files show as a tree, with their unresolved threads, and generated ones last', async () => {
  const { maintainer, contributor } = project({ '.gitattributes': '*.gen linguist-generated\n' })
  const { id, head } = contributor.openPatch('Change', {
    'Cargo.lock': 'x\n',
    'a.gen': 'y\n',
    'src/deep/b.rs': 'one\ntwo\n',
  })
  const host = await open(maintainer, { settings: { 'patches.filesAsTree': true } })
  const before = await rowOf(host, id)
  const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
  maintainer.act(id, {
    type: 'review.comment',
    review,
    body: 'Why?',
    location: { commit: head, path: 'src/deep/b.rs' },
  })
  const after = await rowOf(host, id)
  expect(after.version, 'an expanded row is loaded again').not.toEqual(before.version)
  const rows = await expand(after)
  expect(rows.map(({ label }) => label)).toEqual(['Commits', 'src/deep', 'Cargo.lock', 'a.gen'])
  expect(rows[1].spoken).toBe('src/deep, folder')
  expect(await expand(rows[1])).toMatchObject([{ label: 'b.rs', description: '1 unresolved · +2 −0' }])
})

test('a diff of the working file goes back to the patch’s version when another branch is checked out', async () => {
  const { maintainer, host, id, file } = await checkedOut()
  await host.run('openFileDiff', { id, path: 'a.txt' })
  expect(host.ui.side('new').name).toBe(file)
  const watch = replaceDiffsLeftBehind(host.app)
  maintainer.git('switch', 'main')
  await expect.poll(() => host.ui.side('new').name).not.toBe(file)
  expect(host.ui.side('new').lines().join('\n')).toBe(numbered(12))
  watch.dispose()
})

test.for(['openFileDiff', 'openAllChanges'])(
  'of a tab from %s, only its own unsaved files move to a plain editor',
  async (name) => {
    const { maintainer, host, id, file, ui } = await checkedOut()
    await host.run(name, { id, path: 'a.txt' })
    ui.type(file, 'edited')
    ui.type(join(host.copy.root, 'other.txt'), 'edited')
    const watch = replaceDiffsLeftBehind(host.app)
    maintainer.git('switch', 'main')
    await expect.poll(() => ui.shown.slice(1)).toEqual([{ type: 'showFile', what: [file] }])
    watch.dispose()
  },
)
