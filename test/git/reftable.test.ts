import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { beforeEach, expect, test } from 'vitest'
import { Checkout } from '../../sandbox/checkout.ts'
import { isMidOperation } from '../../src/git/branches'
import { publish } from '../../src/radicle/project'
import { open, project } from '../support/host'

// The tests make their repositories with `git refs migrate`, which came one release after reftable.
const canMigrate = spawnSync('git', ['--list-cmds=builtins']).stdout.toString().split('\n').includes('refs')

beforeEach(({ skip }) => skip(!canMigrate, 'reftable needs git 2.45, and these tests 2.46'))

function withReftable() {
  const setUp = project({ 'a.txt': 'a\n' })
  const patch = setUp.contributor.openPatch('Change', { 'a.txt': 'theirs\n' })
  setUp.maintainer.git('refs', 'migrate', '--ref-format=reftable')
  return { ...setUp, ...patch }
}

test('a patch is checked out', async () => {
  const { maintainer, id, head } = withReftable()
  await (await open(maintainer)).run('checkoutPatch', { id })
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(head)
})

test('a switch in a linked worktree is seen', async () => {
  const { sandbox, maintainer } = withReftable()
  const linked = Object.assign(Object.create(maintainer), { path: join(sandbox.root, 'linked') })
  maintainer.git('branch', 'other')
  maintainer.git('worktree', 'add', linked.path)
  const { copy } = await open(linked)
  linked.git('switch', 'other')
  await expect.poll(() => copy.head.value.branch).toBe('other')
})

test.each(['cherry-pick', 'revert'])('a %s under way is seen', async (operation) => {
  const { maintainer } = withReftable()
  const first = maintainer.commit('First', { 'a.txt': 'first\n' })
  maintainer.commit('Second', { 'a.txt': 'second\n' })
  const { copy } = await open(maintainer)
  expect(await isMidOperation(copy.git), 'before').toBe(false)
  expect(() => maintainer.git(operation, first)).toThrow('CONFLICT')
  expect(await isMidOperation(copy.git)).toBe(true)
})

test('publishing names the cure, which works', async () => {
  const { maintainer } = withReftable()
  const { rad } = (await open(maintainer)).repository.profile
  const fresh = new Checkout(maintainer.peer, 'fresh')
  fresh.git('init', '--ref-format=reftable')
  fresh.commit('Start', { 'a.txt': 'a\n' })
  const details = { name: 'fresh', description: 'Sample', defaultBranch: 'main', visibility: 'public' }
  await expect(publish(rad, fresh.path, details, {})).rejects.toThrow('git refs migrate --ref-format=files')
  fresh.git('refs', 'migrate', '--ref-format=files')
  await publish(rad, fresh.path, details, {})
  expect(fresh.rad('.')).toMatch(/^rad:z/)
})
