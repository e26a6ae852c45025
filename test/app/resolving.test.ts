import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { markResolved, openConflicted, startResolving } from '../../src/app/tasks/resolving'
import { statesOf } from '../../src/writing/merging/file-states'
import { openConflict } from '../../src/writing/merging/resolution'
import { openBox, patchBehind, published } from '../support/merging'

async function conflicted(method = 'rebase', prepare = (_) => _) {
  const setUp = patchBehind('a.txt')
  prepare(setUp)
  const { id } = setUp
  const box = await openBox(setUp.maintainer)
  const { repository, app, ui } = box
  const file = { rid: repository.rid, id, path: 'a.txt' }
  const begin = async () => startResolving(app, file, (await box.show(id, method)).conflict, 'main')
  await begin()
  const worktree = Object.assign(Object.create(setUp.maintainer), { path: repository.resolving.worktree(id) })
  const mark = () => markResolved(app, file)
  const goOn = () => box.run('continueMerge', { id })
  return {
    ...{ ...setUp, box, repository, ui, file, worktree, begin, mark, goOn },
    state: async () => (await statesOf(await openConflict(repository, id)))[0].state,
    async resolve(text) {
      worktree.write({ 'a.txt': text })
      ui.answer(true)
      await mark()
      await goOn()
    },
  }
}

test.each(['rebase', 'squash', 'merge'])(
  'a conflict in a %s is resolved in a worktree of our own, and continueMerge returns to the box',
  async (method) => {
    const { maintainer, id, main, box, ui, worktree, resolve } = await conflicted(method)
    expect(ui.shown.at(-1)).toEqual({ type: 'mergeEditor.open', what: [worktree.path, 'a.txt', true] })
    await expect(box.merge(id, method)).rejects.toThrow('conflicts in a.txt')
    await resolve('both\n')
    expect(ui.shown.at(-1)).toMatchObject({ type: 'showPage', what: [{ id }, { merge: '' }] })
    expect(published(maintainer)).toBe(main)
    const shown = await box.show(id, method)
    expect(shown.conflict).toBeUndefined()
    expect(shown.resolved).toBe(true)
    await box.press(shown)
    expect(maintainer.storageGit('show', 'main:a.txt')).toBe('both')
    expect(existsSync(worktree.path)).toBe(false)
  },
)

test('each conflicting commit of a rebase is resolved in turn', async () => {
  const { maintainer, id, box, begin, resolve } = await conflicted('rebase', ({ contributor, id }) => {
    contributor.commit('Again', { 'a.txt': 'again\n' })
    contributor.revise(id)
  })
  await resolve('first\n')
  expect((await box.show(id, 'rebase')).conflict.subject).toBe('Again')
  await begin()
  await resolve('second\n')
  await box.merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main~:a.txt', 'main:a.txt')).toBe('first\nsecond')
})

test('conflict markers are never taken for a resolution', async () => {
  const { worktree, mark, goOn } = await conflicted()
  await expect(goOn()).rejects.toThrow('Conflicts are left in a.txt')
  await expect(mark()).rejects.toThrow('Conflict markers are left in a.txt')
  worktree.git('add', 'a.txt')
  await expect(goOn()).rejects.toThrow('Conflict markers are left in a.txt')
})

test('the old text, as the merge editor saves it, is shown and asked about, and is resolved only by a yes', async () => {
  const { ui, worktree, mark, state } = await conflicted()
  worktree.write({ 'a.txt': 'a\n' })
  ui.answer(false)
  await mark()
  expect(ui.asked.at(-1)).toMatchObject({ text: 'Keep neither side’s change in a.txt?', button: 'Keep Neither' })
  expect(ui.side('old').lines()).toEqual(['other', ''])
  expect(ui.side('new').lines()).toEqual(['a', ''])
  expect(await state()).toBe('open')
  ui.answer(true)
  await mark()
  expect(await state()).toBe('resolved')
})

test('the old text, staged from Source Control, goes back to the merge editor as it is', async () => {
  const { box, ui, file, worktree, goOn } = await conflicted()
  worktree.write({ 'a.txt': 'a\n' })
  worktree.git('add', 'a.txt')
  await expect(goOn()).rejects.toThrow('Conflicts are left in a.txt')
  await openConflicted(box.app, file)
  expect(ui.shown.at(-1)).toEqual({ type: 'mergeEditor.open', what: [worktree.path, 'a.txt', true] })
  expect(worktree.git('status', '--short')).toBe('UU a.txt')
  expect(readFileSync(join(worktree.path, 'a.txt'), 'utf8')).toBe('a\n')
})

test('a typed answer that was staged and committed with plain git is asked about when the merge goes on', async () => {
  const { id, box, ui, worktree, goOn } = await conflicted()
  worktree.commit('Resolve', { 'a.txt': 'typed\n' })
  ui.answer(false)
  await goOn()
  expect(ui.asked.at(-1).text).toBe('Is this your result for a.txt?')
  expect((await box.show(id, 'rebase')).conflict, 'after a no').toBeDefined()
  ui.answer(true)
  await goOn()
  expect((await box.show(id, 'rebase')).conflict, 'after a yes').toBeUndefined()
})

test('what is written while the question is open is not what was confirmed', async () => {
  const { ui, worktree, mark, goOn } = await conflicted()
  worktree.write({ 'a.txt': 'typed\n' })
  ui.answer(() => (worktree.write({ 'a.txt': 'a\n' }), true))
  await mark()
  await expect(goOn()).rejects.toThrow('Conflicts are left in a.txt')
})

test('giving up with plain git leaves nothing to continue', async () => {
  const { id, repository, worktree, goOn } = await conflicted()
  worktree.git('merge', '--abort')
  expect(await openConflict(repository, id)).toBeUndefined()
  expect(existsSync(worktree.path)).toBe(false)
  await expect(goOn()).rejects.toThrow('No merge of a patch is under way')
})

test('undoMerge asks, and then removes the worktree', async () => {
  const { box, ui, worktree } = await conflicted()
  ui.answer(false, true)
  await box.run('undoMerge')
  expect(existsSync(worktree.path), 'after a no').toBe(true)
  await box.run('undoMerge')
  expect(existsSync(worktree.path)).toBe(false)
  expect(ui.shown.at(-1)).toEqual({ type: 'mergeEditor.forget', what: [worktree.path] })
})

test('a resolution is offered again when the target moves on', async () => {
  const { maintainer, id, box, ui, begin, resolve, mark, goOn } = await conflicted()
  await resolve('both\n')
  maintainer.commit('Later', { 'b.txt': 'later\n' })
  maintainer.pushMain()
  await begin()
  ui.answer(true)
  await mark()
  await goOn()
  await box.merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main:a.txt', 'main:b.txt')).toBe('both\nlater')
})

test('answers survive the deletion of scratch/, in the middle of a conflict and after it', async () => {
  const { maintainer, id, box, begin, resolve } = await conflicted('rebase', ({ contributor, maintainer, id }) => {
    contributor.commit('Again', { 'a.txt': 'again\n', 'c.txt': 'c\n' })
    contributor.revise(id)
    maintainer.commit('Later', { 'b.txt': 'later\n' })
    maintainer.pushMain()
  })
  const deleteScratch = () => rmSync(join(box.dataDir, 'scratch'), { recursive: true })
  await resolve('first\n')
  await begin()
  deleteScratch()
  await resolve('second\n')
  rmSync(join(box.dataDir, 'scratch'), { recursive: true, force: true })
  await box.merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main~:a.txt', 'main:a.txt', 'main:b.txt', 'main:c.txt')).toBe(
    'first\nsecond\nlater\nc',
  )
})

test('an answer whose worktree is gone too is asked for again', async () => {
  const { maintainer, id, box, worktree, begin, resolve } = await conflicted()
  await resolve('lost\n')
  for (const folder of [worktree.path, join(box.dataDir, 'scratch')]) rmSync(folder, { recursive: true })
  await begin()
  await resolve('again\n')
  await box.merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('again')
})

test('a staged file of a record that names only the files is still judged by its parts', async () => {
  const { id, repository, worktree, state } = await conflicted()
  const { ours, theirs, files } = (await repository.resolving.read(id)).open
  writeFileSync(
    repository.resolving.recordFile(id),
    JSON.stringify({ version: 1, done: {}, open: { ours, theirs, files } }),
  )
  worktree.write({ 'a.txt': 'a\n' })
  worktree.git('add', 'a.txt')
  expect(await state()).toBe('open')
})

test('mergePatch and rebasePatch lead to the box, for those who may', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const [delegate, author] = [await openBox(maintainer), await openBox(contributor)]
  const box = { type: 'showPage', what: [{ id }, { merge: id }] }
  await delegate.run('mergePatch', { id })
  expect(delegate.ui.shown).toMatchObject([box])
  await expect(author.run('mergePatch', { id })).rejects.toThrow('do not let you merge into main')
  await author.run('rebasePatch', { id })
  expect(author.ui.shown).toMatchObject([box])
})
