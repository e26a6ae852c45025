import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { continueInWorkingCopy, undoInWorkingCopy } from '../../../src/writing/merging/in-working-copy'
import { openBox, patchBehind, published, stackPatch } from '../../support/merging'

/** A merge as release 1.0 leaves it before it commits, with its record of format 1. */
async function begun(how, meanwhile = 'a.txt') {
  const { maintainer, id, main, head } = patchBehind(meanwhile)
  maintainer.git('fetch', '--quiet', maintainer.peer.storage(maintainer.rid), head)
  try {
    maintainer.git('merge', ...(how === 'squash' ? ['--squash'] : ['--no-ff', '--no-commit']), head)
  } catch {
    // It conflicts.
  }
  const own = how === 'squash' ? { author: 'Contributor <c@example.com>' } : { records: head }
  const record = {
    version: 1,
    patch: id,
    revision: id,
    branch: 'main',
    before: main,
    message: `Change\n\nPatch: ${id}`,
    ...own,
  }
  writeFileSync(join(maintainer.path, '.git', 'radicle-merge.json'), JSON.stringify(record))
  const box = await openBox(maintainer)
  const stage = (files) => {
    maintainer.write(files)
    maintainer.git('add', ...Object.keys(files))
  }
  return {
    maintainer,
    id,
    main,
    box,
    stage,
    go: () => continueInWorkingCopy(box.merger),
    undo: () => undoInWorkingCopy(box.repository, box.copy),
  }
}

test.each(['merge', 'squash'])('a %s of format 1 is continued once its conflict is resolved', async (how) => {
  const { maintainer, box, stage, go } = await begun(how)
  await expect(go()).rejects.toThrow('Resolve and stage a.txt')
  maintainer.git('add', 'a.txt')
  await expect(go()).rejects.toThrow('Conflict markers are left in a.txt')
  stage({ 'a.txt': 'both\n' })
  expect(await go()).toMatchObject({ type: 'merged' })
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('both')
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(published(maintainer))
  expect(maintainer.git('status', '--porcelain')).toBe('')
  expect(box.copy.merge.record.value).toBeUndefined()
})

test('a squash of format 1 that was committed and not pushed is continued', async () => {
  const { maintainer, go } = await begun('squash', 'b.txt')
  const made = maintainer.commit('Change')
  expect(await go()).toMatchObject({ type: 'merged' })
  expect(published(maintainer)).toBe(made)
})

test.each([
  ['merge', 'a.txt'],
  ['squash', 'b.txt'],
])('undoing a %s takes back its files, and no other work', async (how, meanwhile) => {
  const { maintainer, stage, undo } = await begun(how, meanwhile)
  stage({ 'mine.txt': 'mine\n' })
  await undo()
  expect(maintainer.git('status', '--porcelain')).toBe('A  mine.txt')
})

test('undoing a merge that was committed keeps what is staged', async () => {
  const { maintainer, main, stage, undo } = await begun('merge', 'b.txt')
  maintainer.commit('Merge')
  stage({ 'mine.txt': 'mine\n' })
  await undo()
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(main)
  expect(maintainer.git('status', '--porcelain')).toBe('A  mine.txt')
})

test('after git merge --abort, Undo Merge leaves new staged work untouched', async () => {
  const { maintainer, stage, undo } = await begun('merge')
  maintainer.git('merge', '--abort')
  stage({ 'a.txt': 'new work\n' })
  expect(await undo()).toMatchObject({ forgotten: true })
  expect(maintainer.git('show', ':a.txt')).toBe('new work')
})

test.each(['staged', 'committed'])(
  'after git reset --hard, Continue Merge does not publish other work that is %s',
  async (state) => {
    const { maintainer, id, main, box, stage, go } = await begun('squash', 'b.txt')
    maintainer.git('reset', '--hard')
    stage({ 'a.txt': 'other work\n' })
    if (state === 'committed') maintainer.commit('Other work')
    await expect(go()).rejects.toThrow('no longer in the middle of that merge')
    expect(published(maintainer)).toBe(main)
    expect((await box.patch(id)).status).toBe('open')
  },
)

test('work staged beside the merge is not published with it', async () => {
  const { maintainer, main, stage, go } = await begun('squash', 'b.txt')
  stage({ 'mine.txt': 'mine\n' })
  await expect(go()).rejects.toThrow('mine.txt is not part of the merge')
  expect(published(maintainer)).toBe(main)
})

test('a merge of format 1 is not pushed once the patch beneath it has moved on', async () => {
  const { maintainer, contributor, id: lower, main, head: old } = patchBehind()
  const { id, head } = stackPatch(contributor, 'Upper', { 'c.txt': '' })
  maintainer.git('fetch', '--quiet', maintainer.peer.storage(maintainer.rid), head)
  maintainer.git('merge', '--no-ff', '--no-commit', head)
  const record = { version: 1, patch: id, revision: id, branch: 'main', before: main, message: 'Merge', records: head }
  writeFileSync(join(maintainer.path, '.git', 'radicle-merge.json'), JSON.stringify(record))
  contributor.git('switch', '--detach', old)
  contributor.commit('Amended', { 'a.txt': 'amended\n' })
  contributor.revise(lower)
  await expect(continueInWorkingCopy((await openBox(maintainer)).merger)).rejects.toThrow('was reviewed in a.txt')
  expect(published(maintainer)).toBe(main)
})
