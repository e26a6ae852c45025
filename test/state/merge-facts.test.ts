import { expect, test } from 'vitest'
import { until } from '../../sandbox/until.ts'
import { patchGroups } from '../../src/app/lists/groups'
import { autorun } from '../../src/system/reactive'
import { open } from '../support/host'
import { openBox, patchBehind, stackPatch } from '../support/merging'

/** Asks, waits until that is worked out, and asks again. */
async function judged({ repository }, ask) {
  await repository.reader.refresh()
  await repository.mergeFacts.settle()
  ask(repository)
  await repository.mergeFacts.settle()
  return ask(repository)
}

const conflicting = ({ patches, mergeFacts }) =>
  patches.all.value.filter((patch) => mergeFacts.conflicts(patch)).map(({ title }) => title)

test('conflicts are found in one process, and again when the target moves', async () => {
  const { maintainer, contributor } = patchBehind()
  contributor.openPatch('Clash', { 'b.txt': 'clash\n' })
  contributor.openPatch('Apart', { 'c.txt': '' })
  const host = await open(maintainer)
  expect(await judged(host, conflicting)).toEqual(['Clash'])
  expect(host.log.lines.filter((line) => /merge-tree|attribute-folders/.test(line))).toHaveLength(1)
  maintainer.commit('Swap', { 'a.txt': 'main\n', 'b.txt': 'b\n' })
  maintainer.pushMain()
  expect(await judged(host, conflicting)).toEqual(['Change'])
})

test('a patch does not conflict with the squash of the patch beneath it', async () => {
  const { maintainer, contributor, id } = patchBehind()
  stackPatch(contributor, 'Upper', { 'a.txt': 'upper\n' })
  const box = await openBox(maintainer)
  await box.merge(id, 'squash')
  expect(await judged(box, conflicting)).toEqual([])
})

test('a row that asked before the patch beneath was marked as merged follows by itself', async () => {
  const { maintainer, contributor, id: lower } = patchBehind()
  const { id } = stackPatch(contributor, 'Upper', { 'a.txt': 'upper\n' })
  const commit = maintainer.commit('Squashed by hand', { 'a.txt': 'changed\n' })
  maintainer.pushMain()
  const { repository } = await open(maintainer)
  let conflicts
  const row = autorun(() => (conflicts = repository.mergeFacts.conflicts(repository.patches.get(id))))
  await until('the conflict', () => conflicts)
  maintainer.act(lower, { type: 'merge', revision: lower, commit })
  await expect.poll(() => conflicts).toBe(false)
  row.dispose()
})

test('a revision is only rebased once the main that it is based on has arrived', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const base = maintainer.commit('Not pushed yet', { 'c.txt': '' })
  contributor.git('pull', '--quiet', '--rebase', maintainer.path, 'main')
  const options = ['no-sync', 'patch.message=Rebased', `patch.base=${base}`].flatMap((option) => ['-o', option])
  contributor.git('push', '--force', ...options, 'rad', `HEAD:refs/heads/patches/${id}`)
  const host = await open(maintainer)
  const patch = await host.patch(id)
  const onlyRebased = ({ mergeFacts }) => mergeFacts.onlyRebased(patch, ...patch.revisions)
  expect(await judged(host, onlyRebased), 'before').toBe(false)
  maintainer.pushMain()
  expect(await judged(host, onlyRebased), 'after').toBe(true)
})

test.each([
  ['a plain rebase', true, () => undefined],
  ['a new message', false, (author) => author.git('commit', '--amend', '--message', 'Reworded')],
  [
    'a change of white space',
    false,
    (author) => (author.write({ 'a.txt': ' changed\n' }), author.git('commit', '--all', '--amend', '--no-edit')),
  ],
  [
    'a commit hidden under the claimed base',
    false,
    (author) => {
      const change = author.git('rev-parse', 'HEAD')
      author.git('reset', '--hard', 'HEAD~')
      author.commit('Hidden', { hidden: '' })
      author.git('cherry-pick', change)
    },
  ],
])('%s is only rebased: %s', async (_, expected, more) => {
  const { maintainer, contributor, id } = patchBehind()
  contributor.git('pull', '--quiet', '--rebase', 'rad', 'main')
  more(contributor)
  const base = `patch.base=${contributor.git('rev-parse', 'HEAD~')}`
  contributor.git(
    'push',
    '--force',
    '-o',
    'no-sync',
    '-o',
    'patch.message=Again',
    '-o',
    base,
    'rad',
    `HEAD:refs/heads/patches/${id}`,
  )
  const host = await open(maintainer)
  const patch = await host.patch(id)
  expect(await judged(host, ({ mergeFacts }) => mergeFacts.onlyRebased(patch, ...patch.revisions))).toBe(expected)
})

test('a stack is listed together, lowest first', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const upper = stackPatch(contributor, 'Upper', { 'c.txt': '' })
  const apart = contributor.openPatch('Apart', { 'd.txt': '' })
  const order = (repository) =>
    patchGroups(
      repository,
      [upper.id, apart.id, id].map((one) => repository.patches.get(one)),
      { byTurn: true, order: 'activity' },
    )
      .flatMap(({ members }) => members)
      .map(({ title }) => title)
  expect(await judged(await open(maintainer), order)).toEqual(['Change', 'Upper', 'Apart'])
})

test('a patch is set aside, in the next window too, until it changes', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const first = await open(maintainer)
  await first.repository.turns.aside.add(await first.patch(id), 'needs review')
  const host = await open(maintainer, { dataDir: first.dataDir })
  await expect.poll(async () => host.repository.turns.isMine(await host.patch(id))).toBe(false)
  contributor.comment(id, 'Any news?')
  expect(host.repository.turns.isMine(await host.patch(id))).toBe(true)
})
