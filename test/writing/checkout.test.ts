import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { latestRevision } from '../../src/model/patch'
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

const done = { type: 'done', kept: [] }

test('an edit in the way is named and nothing changes; an unrelated file is no obstacle', async () => {
  const { maintainer, id, head, checkOut, branches, branch } = await setUp()
  maintainer.write({ 'a.txt': 'mine\n', 'notes.txt': 'untracked' })
  expect(await checkOut()).toEqual({ type: 'in-the-way', files: ['a.txt'] })
  expect([readFileSync(join(maintainer.path, 'a.txt'), 'utf8'), branches()]).toEqual(['mine\n', ['main']])
  maintainer.git('restore', 'a.txt')
  expect(await checkOut()).toEqual(done)
  expect([maintainer.git('rev-parse', 'HEAD', '@{upstream}'), maintainer.git('status', '--short')]).toEqual([
    `${head}\n${head}`,
    '?? notes.txt',
  ])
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
  expect([...(await Promise.all([checkOut(), checkOut()])), await checkOut()]).toEqual([done, done, done])
  expect(branches()).toEqual(['main', branch])
})

test('a rewritten patch is reached', async () => {
  const { maintainer, checkOut, rewrite } = await setUp()
  await checkOut()
  const rewritten = rewrite()
  expect([await checkOut(), maintainer.git('rev-parse', 'HEAD')]).toEqual([done, rewritten])
})

test('a commit of one’s own on top is never dropped', async () => {
  const { maintainer, checkOut, rewrite } = await setUp()
  await checkOut()
  const own = maintainer.commit('Mine', { 'mine.txt': '' })
  expect([await checkOut(), maintainer.git('rev-parse', 'HEAD')]).toEqual([done, own])
  const rewritten = rewrite()
  const { kept } = await checkOut()
  expect(maintainer.git('rev-parse', 'HEAD', ...kept)).toBe(`${rewritten}\n${own}`)
})

test('a commit on a detached HEAD is kept when going back to the default branch', async () => {
  const { maintainer, host } = await setUp()
  maintainer.git('switch', '--detach')
  const own = maintainer.commit('Mine')
  const { kept } = await host.copy.exclusively(() => switchToBranch(host.repository, host.copy, 'main'))
  expect([maintainer.git('branch', '--show-current'), maintainer.git('rev-parse', ...kept)]).toEqual(['main', own])
})

test('a new worktree leaves this one alone, and is named when it holds the branch', async () => {
  const { sandbox, maintainer, checkOut, branch } = await setUp()
  const worktree = join(sandbox.root, 'a worktree')
  maintainer.write({ 'a.txt': 'mine\n' })
  expect([await checkOut(worktree), existsSync(join(worktree, 'a.txt'))]).toEqual([done, true])
  expect(await checkOut()).toEqual({ type: 'held', branch, worktree })
})
