import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { latestRevision } from '../../src/model/cobs/patch'
import { checkOutRevision, switchToBranch } from '../../src/writing/checkout'
import { open, project } from '../support/host'

async function setUp() {
  const { sandbox, maintainer, contributor } = project({ 'a.txt': 'a\n', '.gitignore': 'ignored\n' })
  const { id, head } = contributor.openPatch('Change', { 'a.txt': 'changed\n' })
  const host = await open(maintainer)
  const checkOut = async (worktree?) => {
    const patch = await host.patch(id)
    return checkOutRevision(host.repository, host.copy, patch, latestRevision(patch), worktree)
  }
  const rewrite = () => {
    contributor.write({ 'b.txt': 'b\n' })
    contributor.git('add', '--all')
    contributor.git('commit', '--amend', '--no-edit')
    contributor.revise(id)
    return contributor.git('rev-parse', 'HEAD')
  }
  const branches = () => maintainer.git('branch', '--format=%(refname:short)').split('\n')
  return {
    sandbox,
    maintainer,
    contributor,
    id,
    head,
    host,
    checkOut,
    rewrite,
    branches,
    branch: `patch/${id.slice(0, 7)}`,
  }
}

const done = { type: 'done', kept: [], pointers: [], unfiltered: false }

test('an edit in the way is named, and nothing changes', async () => {
  const { maintainer, checkOut, branches } = await setUp()
  maintainer.write({ 'a.txt': 'mine\n', 'notes.txt': 'untracked' })
  expect(await checkOut()).toEqual({ type: 'in-the-way', files: ['a.txt'] })
  expect(readFileSync(join(maintainer.path, 'a.txt'), 'utf8')).toBe('mine\n')
  expect(branches()).toEqual(['main'])
})

test('an unrelated file is no obstacle, and stays', async () => {
  const { maintainer, checkOut } = await setUp()
  maintainer.write({ 'notes.txt': 'untracked' })
  expect(await checkOut()).toEqual(done)
  expect(maintainer.git('status', '--short')).toBe('?? notes.txt')
})

test('the branch is at the patch’s head, and tracks the patch', async () => {
  const { maintainer, id, head, checkOut, branch } = await setUp()
  await checkOut()
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(head)
  expect(maintainer.git('rev-parse', '@{upstream}')).toBe(head)
  expect(maintainer.git('config', `branch.${branch}.merge`)).toBe(`refs/heads/patches/${id}`)
})

test('an ignored file that the patch adds is not overwritten', async () => {
  const { maintainer, contributor, id, checkOut } = await setUp()
  contributor.commit('Add it', { '.gitignore': '', ignored: 'theirs' })
  contributor.revise(id)
  maintainer.write({ ignored: 'mine' })
  expect(await checkOut()).toEqual({ type: 'in-the-way', files: ['ignored'] })
})

test('twice in a row, and a double click, give one branch', async () => {
  const { checkOut, branches, branch } = await setUp()
  for (const outcome of await Promise.all([checkOut(), checkOut()])) expect(outcome, 'at once').toEqual(done)
  expect(await checkOut(), 'afterwards').toEqual(done)
  expect(branches()).toEqual(['main', branch])
})

test('a rewritten patch is reached', async () => {
  const { maintainer, checkOut, rewrite } = await setUp()
  await checkOut()
  const rewritten = rewrite()
  expect(await checkOut()).toEqual(done)
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(rewritten)
})

test('a commit of one’s own stays on top of an unchanged patch', async () => {
  const { maintainer, checkOut } = await setUp()
  await checkOut()
  const own = maintainer.commit('Mine', { 'mine.txt': '' })
  expect(await checkOut()).toEqual(done)
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(own)
})

test('a commit of one’s own is kept on a branch when the patch is rewritten', async () => {
  const { maintainer, checkOut, rewrite } = await setUp()
  await checkOut()
  const own = maintainer.commit('Mine', { 'mine.txt': '' })
  const rewritten = rewrite()
  const { kept } = await checkOut()
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(rewritten)
  expect(maintainer.git('rev-parse', ...kept)).toBe(own)
})

test('a commit on a detached HEAD is kept when going back to the default branch', async () => {
  const { maintainer, host } = await setUp()
  maintainer.git('switch', '--detach')
  const own = maintainer.commit('Mine')
  const { kept } = await host.copy.exclusively(() => switchToBranch(host.repository, host.copy, 'main'))
  expect(maintainer.git('branch', '--show-current')).toBe('main')
  expect(maintainer.git('rev-parse', ...kept)).toBe(own)
})

test('a new worktree leaves this one alone', async () => {
  const { sandbox, maintainer, checkOut } = await setUp()
  const worktree = join(sandbox.root, 'a worktree')
  maintainer.write({ 'a.txt': 'mine\n' })
  expect(await checkOut(worktree)).toEqual(done)
  expect(readFileSync(join(worktree, 'a.txt'), 'utf8')).toBe('changed\n')
  expect(readFileSync(join(maintainer.path, 'a.txt'), 'utf8')).toBe('mine\n')
})

test('a worktree that holds the branch is named', async () => {
  const { sandbox, checkOut, branch } = await setUp()
  const worktree = join(sandbox.root, 'a worktree')
  await checkOut(worktree)
  expect(await checkOut()).toEqual({ type: 'held', branch, worktree })
})
