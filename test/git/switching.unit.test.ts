import { execFileSync } from 'node:child_process'
import { existsSync, lstatSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Git } from '../../src/git/git'
import { addWorktree, changeFiles } from '../../src/git/switching'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { commitStream, executable, link, submodule } from '../support/conflicts'
import { newLog, newSandbox } from '../support/host'

/** A working copy on main, with edits that the way to the branch `next` does not touch. */
function copyWith(main, next) {
  const sandbox = newSandbox()
  const root = sandbox.folder('copy')
  const run = (args, input?) =>
    execFileSync('git', args, { cwd: root, env: sandbox.env, input, stdio: 'pipe' }).toString().trim()
  const git = (...args) => run(args)
  const both = { '.gitattributes': '*.bin filter=sample\n', edited: 'a\n', staged: 'a\n' }
  git('init', '--quiet', '--initial-branch=main')
  const commits = [commitStream('main', { ...both, ...main }), commitStream('next', { ...both, ...next }, 'main')]
  run(['fast-import', '--quiet'], Buffer.concat(commits))
  git('reset', '--quiet', '--hard')
  for (const name of ['edited', 'staged', 'untracked']) writeFileSync(join(root, name), 'mine\n')
  git('add', 'staged')
  const own = Git.inWorkingCopy(new Runner(newLog(), sandbox.env, new Scheduler()), root)
  const to = { branch: 'topic', commit: git('rev-parse', 'next') }
  const filesIn = (folder) =>
    readdirSync(folder).flatMap((name) => {
      const path = join(folder, name)
      const info = lstatSync(path)
      if (info.isDirectory()) return name === '.git' ? [] : [path, ...filesIn(path)]
      return `${path} ${info.mode} ${info.isSymbolicLink() ? readlinkSync(path) : readFileSync(path)}`
    })
  return {
    ...{ sandbox, root, git },
    state: () => ({
      files: filesIn(root),
      status: git('status', '--short', '--branch'),
      refs: git('show-ref', '--head'),
    }),
    checkOut: () => changeFiles(own, ['switch', '--force-create', to.branch, to.commit], to),
    addWorktree: (folder) => addWorktree(own, folder, to),
    filter(smudge, required = true) {
      git('config', 'filter.sample.smudge', smudge)
      git('config', 'filter.sample.clean', 'cat')
      git('config', 'filter.sample.required', String(required))
    },
  }
}

const before = {
  a: executable('a\n'),
  'b.bin': 'b\n',
  'gone/deep/c': 'c\n',
  d: 'd\n',
  'e/f': 'f\n',
  g: link('a'),
  h: submodule('1'),
}
const after = {
  a: 'next\n',
  'b.bin': 'next\n',
  'added/deep/c': 'next\n',
  'd/inner': 'next\n',
  e: link('d'),
  g: 'next\n',
}

test.each([
  ['the last file', 'grep -v broken'],
  ['every file, old ones too', 'false'],
])('a required filter that fails on %s changes nothing', async (_, smudge) => {
  const copy = copyWith(before, { ...after, 'z.bin': 'broken\n' })
  copy.filter(smudge)
  const state = copy.state()
  await expect(copy.checkOut()).rejects.toThrow(/^Nothing was changed.*smudge filter sample failed/s)
  expect(copy.state()).toEqual(state)
})

test.each([
  ['a new branch', () => undefined],
  ['a branch that exists', (git) => git('branch', 'topic')],
  ['the branch that is checked out', (git) => git('switch', '--create', 'topic')],
  ['a detached HEAD', (git) => git('switch', '--detach')],
])('a name too long for the disk changes nothing, with %s', async (_, prepare) => {
  const copy = copyWith(before, { ...after, ['n'.repeat(300)]: 'n\n' })
  prepare(copy.git)
  const state = copy.state()
  await expect(copy.checkOut()).rejects.toThrow('Nothing was changed')
  expect(copy.state()).toEqual(state)
})

test('putting files back does not follow a link out of the working copy', async () => {
  const copy = copyWith({ 'e/f': 'f\n' }, { e: link('../outside'), 'z.bin': 'z\n' })
  const outside = join(copy.sandbox.folder('outside'), 'f')
  writeFileSync(outside, 'outside\n')
  copy.filter('false')
  await expect(copy.checkOut()).rejects.toThrow('Nothing was changed')
  expect(readFileSync(outside, 'utf8')).toBe('outside\n')
})

test('a failing filter that is not required is told of, and all is checked out', async () => {
  const copy = copyWith(before, after)
  copy.filter('false', false)
  expect(await copy.checkOut()).toEqual({ type: 'done', pointers: [], unfiltered: true })
  expect(copy.git('diff', '--name-only', 'next')).toBe('edited\nstaged')
})

test('a failing post-checkout hook does not undo the checkout', async () => {
  const copy = copyWith(before, after)
  writeFileSync(join(copy.root, '.git', 'hooks', 'post-checkout'), '#!/bin/sh\nexit 1\n', { mode: 0o755 })
  expect(await copy.checkOut()).toMatchObject({ type: 'done' })
  expect(copy.git('branch', '--show-current')).toBe('topic')
})

test('a worktree that cannot be filled leaves neither a folder nor a branch', async () => {
  const copy = copyWith(before, after)
  copy.filter('false')
  const [state, folder] = [copy.state(), join(copy.sandbox.root, 'linked')]
  await expect(copy.addWorktree(folder)).rejects.toThrow('Nothing was changed')
  expect(copy.state()).toEqual(state)
  expect(existsSync(folder)).toBe(false)
})
