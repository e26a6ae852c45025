import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Git } from '../../src/git/git'
import { readHead } from '../../src/git/head'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { newLog, newSandbox } from '../support/host'

const rid = 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5'

/** A working copy with one commit, whose only file is named HEAD. */
function setUp() {
  const sandbox = newSandbox()
  const path = sandbox.folder('copy')
  const git = (...args) => execFileSync('git', args, { cwd: path, env: sandbox.env, stdio: 'pipe' }).toString().trim()
  writeFileSync(join(path, 'HEAD'), 'a file\n')
  git('init')
  git('add', '--all')
  git('commit', '--message', 'Start')
  git('remote', 'add', 'rad', rid.replace(':', '://'))
  const read = () => readHead(Git.inWorkingCopy(new Runner(newLog(), sandbox.env, new Scheduler()), path))
  return { git, read, commit: git('rev-parse', 'HEAD') }
}

test('HEAD on a branch gives the commit, the branch and the Radicle remote', async () => {
  const { read, commit } = setUp()
  expect(await read()).toMatchObject({ commit, branch: 'main', remote: { name: 'rad', rid } })
})

test('a branch is read beside a tag of its name', async () => {
  const { git, read, commit } = setUp()
  git('switch', '--create', 'caffè/latte')
  git('tag', 'caffè/latte')
  expect(await read()).toMatchObject({ commit, branch: 'caffè/latte' })
})

test('a branch is read beside a tag named HEAD', async () => {
  const { git, read, commit } = setUp()
  git('switch', '--create', 'caffè/latte')
  for (const name of ['caffè/latte', 'HEAD']) git('update-ref', `refs/tags/${name}`, commit)
  expect(await read()).toMatchObject({ commit, branch: 'caffè/latte' })
})

test('a detached HEAD has no branch', async () => {
  const { git, read, commit } = setUp()
  git('switch', '--detach')
  expect(await read()).toMatchObject({ commit, branch: undefined })
})

test('a branch before its first commit has no commit', async () => {
  const { git, read } = setUp()
  git('switch', '--orphan', 'empty')
  expect(await read()).toMatchObject({ commit: undefined, branch: 'empty' })
})
