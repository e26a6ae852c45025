import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Checkout } from '../../../sandbox/checkout.ts'
import { numbered } from '../../../sandbox/sample-text.ts'
import { stash } from '../../../src/git/branches'
import { checkOutRevision } from '../../../src/writing/checkout'
import { deleteLeftover, leftoversOf } from '../../../src/writing/merging/leftovers'
import { project } from '../../support/host'
import { openBox, patchBehind, published, setHook } from '../../support/merging'

function tryGit(checkout, ...args) {
  try {
    return checkout.git(...args)
  } catch {
    return 'failed'
  }
}

function snapshot(checkout) {
  const files = readdirSync(checkout.path).filter((name) => name !== '.git')
  return {
    head: checkout.git('rev-parse', 'HEAD', '--symbolic-full-name', 'HEAD'),
    index: checkout.git('ls-files', '--stage'),
    status: checkout.git('status', '--porcelain'),
    files: Object.fromEntries(files.map((name) => [name, readFileSync(join(checkout.path, name), 'utf8')])),
    underWay: ['MERGE_HEAD', 'rebase-merge'].filter((name) => existsSync(join(checkout.path, '.git', name))),
    stash: checkout.git('stash', 'list'),
  }
}

const states = fc.record({
  on: fc.constantFrom('main', 'branch', 'detached'),
  underWay: fc.constantFrom('nothing', 'merge', 'rebase'),
  staged: fc.subarray(['a.txt', 'b.txt', 'new.txt']),
  edited: fc.subarray(['a.txt', 'b.txt']),
  untracked: fc.boolean(),
  lines: fc.uniqueArray(fc.integer({ min: 1, max: 9 }), { minLength: 1, maxLength: 3 }),
})

// All methods reach the working copy by one path, so the others run only with LONG_TESTS=1.
test.each(process.env.LONG_TESTS ? ['rebase', 'squash', 'merge', 'fast-forward'] : ['squash'])(
  'a %s leaves any working copy as it was, and pushes the tree that plain git makes',
  async (method) => {
    const { maintainer, contributor } = project({ 'a.txt': numbered(40), 'b.txt': 'b\n', 'c.txt': 'c\n' })
    const box = await openBox(maintainer)
    let round = 0
    const edit = (checkout, line) => {
      const lines = readFileSync(join(checkout.path, 'a.txt'), 'utf8').split('\n')
      return checkout.commit(`Line ${line}`, { 'a.txt': lines.with(line, `round ${round}`).join('\n') })
    }
    const property = fc.asyncProperty(states, async ({ on, underWay, staged, edited, untracked, lines }) => {
      round++
      for (const checkout of [maintainer, contributor]) {
        tryGit(checkout, 'rebase', '--quit')
        checkout.git('fetch', '--quiet', checkout.peer.storage(checkout.rid), 'main')
        checkout.git('checkout', '--quiet', '--force', '-B', 'main', 'FETCH_HEAD')
        checkout.git('clean', '-fdq')
      }
      contributor.git('switch', '--create', `topic-${round}`)
      for (const line of lines) edit(contributor, line)
      const id = contributor.pushPatch()
      if (method !== 'fast-forward') {
        edit(maintainer, 30)
        maintainer.pushMain()
      }
      contributor.git('fetch', '--quiet', contributor.peer.storage(contributor.rid), 'main')
      contributor.git(...(method === 'rebase' ? ['rebase'] : ['merge', '--no-edit']), 'FETCH_HEAD')

      if (on !== 'main') maintainer.git('switch', ...(on === 'branch' ? ['--create', `mine-${round}`] : ['--detach']))
      if (underWay !== 'nothing') {
        const other = maintainer.commit('One way', { 'c.txt': `one ${round}\n` })
        maintainer.git('reset', '--hard', 'HEAD~')
        maintainer.commit('Another way', { 'c.txt': 'another\n' })
        tryGit(maintainer, underWay, other)
      }
      maintainer.write(Object.fromEntries(staged.map((name) => [name, 'staged\n'])))
      if (staged.length > 0) maintainer.git('add', ...staged)
      maintainer.write(
        Object.fromEntries([...edited, ...(untracked ? ['loose.txt'] : [])].map((name) => [name, 'edited\n'])),
      )
      const before = snapshot(maintainer)

      expect(await box.merge(id, method)).toMatchObject({ type: 'merged' })
      expect(published(maintainer, 'main^{tree}')).toBe(contributor.git('rev-parse', 'HEAD^{tree}'))
      if (on === 'main' && underWay === 'nothing' && staged.length + edited.length === 0) {
        expect(maintainer.git('rev-parse', 'HEAD')).toBe(published(maintainer))
        expect(snapshot(maintainer).status).toBe(before.status)
      } else expect(snapshot(maintainer)).toEqual(before)
    })
    await fc.assert(property, { numRuns: Number(process.env.RUNS ?? 5), endOnFailure: true })
  },
)

test('a local target that is not checked out follows', async () => {
  const { maintainer, id } = patchBehind()
  maintainer.git('switch', '--create', 'other')
  await (await openBox(maintainer)).merge(id)
  expect(maintainer.git('rev-parse', 'main')).toBe(published(maintainer))
})

test('unpushed commits of the local target are neither published nor moved', async () => {
  const { maintainer, id } = patchBehind()
  const own = maintainer.commit('Private', { secret: '' })
  expect((await (await openBox(maintainer)).merge(id)).local).toEqual({
    type: 'stayed',
    reason: 'It has commits that are not pushed.',
  })
  expect(maintainer.git('rev-parse', 'main')).toBe(own)
  expect(maintainer.storageGit('ls-tree', '--name-only', 'main')).not.toContain('secret')
})

test('a shallow clone merges, and stays shallow', async () => {
  const { maintainer, id } = patchBehind()
  const shallow = Object.assign(new Checkout(maintainer.peer, 'shallow'), { rid: maintainer.rid })
  shallow.git('clone', '--depth=1', `file://${maintainer.path}`, '.')
  shallow.git('remote', 'add', 'rad', maintainer.git('remote', 'get-url', 'rad'))
  expect(await (await openBox(shallow)).merge(id, 'merge')).toMatchObject({
    type: 'merged',
    local: { type: 'current' },
  })
  expect(shallow.git('rev-parse', '--is-shallow-repository')).toBe('true')
})

function addSubmodule(parent, source, name) {
  parent.git('-c', 'protocol.file.allow=always', 'submodule', 'add', source.path, name)
  return Object.assign(Object.create(source), { path: join(parent.path, name) })
}

test('a working copy that is itself a submodule is checked out twice, and merges', async () => {
  const { maintainer, id } = patchBehind()
  const parent = new Checkout(maintainer.peer, 'parent')
  parent.git('init')
  const inner = addSubmodule(parent, maintainer, 'inner')
  inner.git('remote', 'add', 'rad', maintainer.git('remote', 'get-url', 'rad'))
  const box = await openBox(inner)
  const patch = await box.patch(id)
  await checkOutRevision(box.repository, box.copy, patch, patch.revisions[0])
  expect(await checkOutRevision(box.repository, box.copy, patch, patch.revisions[0])).toMatchObject({ type: 'done' })
  expect(await box.merge(id)).toMatchObject({ type: 'merged' })
})

test('a submodule off its recorded commit blocks no merge, stays there, and is not said to be stashed', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const inner = addSubmodule(maintainer, contributor, 'inner')
  maintainer.commit('Add a submodule')
  maintainer.pushMain()
  const moved = inner.commit('Moved on')
  maintainer.git('config', 'submodule.recurse', 'true')
  const box = await openBox(maintainer)
  expect(await box.merge(id)).toMatchObject({ type: 'merged', local: { type: 'current' } })
  expect(inner.git('rev-parse', 'HEAD')).toBe(moved)
  await expect(stash(box.copy.git, 'Aside')).rejects.toThrow('nothing to stash')
})

test('a post-checkout hook that fails does not make a checkout seem to', async () => {
  const { maintainer, id } = patchBehind()
  setHook(maintainer, 'post-checkout', 'exit 1')
  const box = await openBox(maintainer)
  const patch = await box.patch(id)
  expect(await checkOutRevision(box.repository, box.copy, patch, patch.revisions[0])).toMatchObject({ type: 'done' })
  expect(box.copy.head.value.patch).toBe(id)
})

test('a merged patch’s branch and worktree are offered for deletion only while they hold nothing else', async () => {
  const { sandbox, maintainer, id } = patchBehind()
  const box = await openBox(maintainer)
  const linked = Object.assign(Object.create(maintainer), { path: join(sandbox.root, 'linked') })
  await checkOutRevision(box.repository, box.copy, await box.patch(id), (await box.patch(id)).revisions[0], linked.path)
  await box.merge(id)
  const [patch, name] = [await box.patch(id), `patch/${id.slice(0, 7)}`]
  const offered = async () => (await leftoversOf(box.repository, box.copy, patch)).map((branch) => branch.name)
  expect(await offered()).toEqual([name])
  linked.write({ 'notes.txt': 'mine' })
  await expect(deleteLeftover(box.repository, box.copy, patch, name)).rejects.toThrow(
    'has work that is not in the patch',
  )
  linked.commit('Mine')
  expect(await offered()).toEqual([])
  linked.git('reset', '--hard', 'HEAD~')
  await deleteLeftover(box.repository, box.copy, patch, name)
  expect(existsSync(linked.path)).toBe(false)
  expect(maintainer.git('branch', '--list', name)).toBe('')
})
