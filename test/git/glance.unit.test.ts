import { execFileSync } from 'node:child_process'
import { appendFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Git } from '../../src/git/git'
import { glanceAtHead } from '../../src/git/glance'
import { readHead } from '../../src/git/head'
import { layoutAt } from '../../src/git/layout'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { newLog, newSandbox } from '../support/host'

const [url, otherUrl] = ['rad://z3gqcJUoA1n9HaHKufZs5FCSGazv5', 'rad://z4KFa666Ppm2Q5AHDRGVhfo1Wpdi7']
const patch = 'ab'.repeat(20)

/** What the files and git say about a working copy, after `shape` has changed it. It may name another root. */
async function answersAfter(shape) {
  const sandbox = newSandbox()
  const path = sandbox.folder('copy')
  const git = (...args) => void execFileSync('git', args, { cwd: path, env: sandbox.env, stdio: 'pipe' })
  const configure = (text) => appendFileSync(join(path, '.git', 'config'), text)
  git('init')
  git('commit', '--allow-empty', '--message', 'Start')
  git('remote', 'add', 'rad', url)
  const root = shape({ git, configure, path }) ?? path
  const runner = new Runner(newLog(), sandbox.env, new Scheduler())
  return { glanced: await glanceAtHead(await layoutAt(root)), ask: () => readHead(Git.inWorkingCopy(runner, root)) }
}

const usual = {
  'a branch': () => undefined,
  'a detached HEAD': ({ git }) => git('switch', '--detach'),
  'a packed branch whose name starts another’s': ({ git }) => {
    git('branch', 'caffè/latte-2')
    git('switch', '--create', 'caffè/latte')
    git('commit', '--allow-empty', '--message', 'More')
    git('pack-refs', '--all')
  },
  'a branch that has moved since it was packed': ({ git }) => {
    git('pack-refs', '--all')
    git('commit', '--allow-empty', '--message', 'More')
  },
  'a linked worktree': ({ git, path }) => (git('worktree', 'add', '../linked'), join(path, '../linked')),
  'a branch that tracks a patch': ({ git }) => git('config', 'branch.main.merge', `refs/heads/patches/${patch}`),
  'keys in another case': ({ configure }) => configure(`[BRANCH "main"]\r\n\tradiclePatch = ${patch}\r\n`),
  'a remote that is commented out': ({ git, configure }) => {
    git('remote', 'rename', 'rad', 'origin')
    configure(`# [remote "rad"]\n;\turl = ${otherUrl}\n`)
  },
  'a Radicle address that is no remote’s': ({ git }) => {
    git('remote', 'remove', 'rad')
    git('config', 'submodule.rad.url', otherUrl)
  },
}

test.each(Object.keys(usual))('the files say what git says about %s', async (name) => {
  const { glanced, ask } = await answersAfter(usual[name])
  expect(glanced).toEqual(await ask())
})

const unusual = {
  'an include': ({ git }) => git('config', 'include.path', 'more'),
  'a conditional include': ({ git }) => git('config', 'includeIf.onbranch:main.path', 'more'),
  'settings for each worktree': ({ git }) => git('config', 'extensions.worktreeConfig', 'true'),
  'a quoted value': ({ configure }) => configure(`[remote "other"]\n\turl = "${otherUrl}"\n`),
  'a value that goes on in the next line': ({ configure }) => configure(`[alias]\n\tx = a \\\n\turl = ${otherUrl}\n`),
  'a key on its section’s line': ({ configure }) => configure(`[remote "other"] url = ${otherUrl}\n`),
  'a branch with no commit': ({ git }) => git('switch', '--orphan', 'empty'),
  'a branch that names another': ({ git, path }) => {
    git('symbolic-ref', 'refs/heads/alias', 'refs/heads/main')
    writeFileSync(join(path, '.git', 'HEAD'), 'ref: refs/heads/alias\n')
  },
  'a HEAD that leads out of the refs': ({ path }) => {
    writeFileSync(join(path, 'outside'), patch)
    writeFileSync(join(path, '.git', 'HEAD'), 'ref: refs/heads/../../../outside\n')
  },
}

test.each(Object.keys(unusual))('%s is left to git', async (name) => {
  expect((await answersAfter(unusual[name])).glanced).toBeUndefined()
})
