import { expect, onTestFinished, test } from 'vitest'
import { offerStackUpdates } from '../../src/app/tasks/stack'
import { describeUpdate } from '../../src/model/changes/push-plan'
import { latestRevision } from '../../src/model/cobs/patch'
import { planPush } from '../../src/writing/proposing/plan'
import { planStack } from '../../src/writing/proposing/stack-plan'
import { open, project } from '../support/host'
import { stackPatch } from '../support/merging'

/** Three patches on each other, on the branches `Low`, `Mid` and `Top`. */
async function threePatches() {
  const { contributor: author } = project()
  const [low, mid, top] = ['Low', 'Mid', 'Top'].map((name) => stackPatch(author, name, { [name]: `${name}\n` }))
  const host = await open(author)
  const amend = (branch, files) => {
    author.git('switch', branch)
    author.write(files)
    author.git('add', '--all')
    author.git('commit', '--amend', '--no-edit')
    return author.git('rev-parse', 'HEAD')
  }
  return { author, host, low, mid, top, amend }
}

test('updateStack is offered when the lowest patch moves, restacks the rest, and their branches follow', async () => {
  const { author, host, low, mid, top, amend } = await threePatches()
  const offers = offerStackUpdates(host.app)
  onTestFinished(() => offers.dispose())
  const amended = amend('Low', { Low: 'amended\n' })
  author.revise(low.id)
  author.git('switch', 'Top')
  author.commit('Not pushed', { more: '' })
  author.write({ Top: 'an edit\n' })
  await expect
    .poll(() => host.ui.told.at(-1)?.message)
    .toContain('so 2 patches of yours on top of it must be restacked')
  host.ui.answer(true)
  await host.ui.press('Update Stack')
  expect(host.ui.asked.at(-1).detail).toBe(
    '“Mid”\nRevision 2: 1 commit, restacked on “Low”.\n\n“Top”\nRevision 2: 2 commits from Top, restacked on “Mid”.',
  )
  const tip = (branch) => author.git('rev-parse', branch)
  expect(latestRevision(await host.patch(mid.id))).toMatchObject({ base: amended, head: tip('Mid') })
  expect(latestRevision(await host.patch(top.id))).toMatchObject({ base: tip('Mid'), head: tip('Top') })
  expect(author.git('status', '--short'), 'the edit').toBe('M Top')
  await host.run('updateStack', low.id)
  expect(host.ui.told.map(({ message }) => message.slice(0, 20))).toEqual([
    '“Low” has a new revi',
    'Pushed a revision of',
    'None of your patches',
  ])
})

test('a stack that was rewritten in git is recognised, and what is unsafe to push is held back', async () => {
  const { author, host, low, mid, top, amend } = await threePatches()
  const plan = async () => (await planStack(host.repository, host.copy, mid.id)).view.updates.map(describeUpdate)
  const amended = amend('Low', { Low: 'amended\n', Top: 'taken\n' })
  author.git('rebase', '--onto', 'Low', low.head, 'Mid')
  const source = { repository: host.repository, copy: host.copy, branch: 'Mid' }
  expect((await planPush(source, { target: 'main', patch: mid.id })).base, 'the upper patch’s base').toBe(amended)

  author.git('branch', '--force', 'Low', low.head)
  expect(await plan(), 'with the lower branch left behind').toEqual([
    'Revision 2: 1 commit from Mid.',
    'Revision 2: 1 commit from Mid.',
    'Not pushed. It conflicts with “Mid” in Top. Once the rest is pushed, resolve that on its page.',
  ])

  author.git('reflog', 'expire', '--expire=now', 'refs/heads/Low')
  amend('Low', { Low: 'another way\n' })
  expect(await plan(), 'with two versions of the lowest').toEqual([
    expect.stringMatching(/The branches (Mid and Low|Low and Mid) hold different changes/),
    'Not pushed. It waits for “Low”.',
    'Not pushed. It waits for “Mid”.',
  ])
  expect((await host.patch(top.id)).revisions).toHaveLength(1)
})

test('checking out the latest revision moves the branch that the patch was opened from', async () => {
  const { contributor: author } = project()
  const { id } = stackPatch(author, 'Mine', { one: '' })
  author.git('switch', '--detach')
  const head = author.commit('From elsewhere', { two: '' })
  author.revise(id)
  author.git('switch', 'Mine')
  await (await open(author)).run('checkoutPatch', id)
  expect(author.git('branch', '--format=%(HEAD)%(refname:short)')).toBe('*Mine\n main')
  expect(author.git('rev-parse', 'HEAD')).toBe(head)
})
