// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { latestRevision, patchThreads } from '../../src/model/cobs/patch'
import { open, project } from '../support/host'
import { setRule, stackPatch } from '../support/merging'
import { onLine, openShownPage } from '../support/page'

async function formOf(host, command) {
  await host.run(command)
  return openShownPage(host)
}

test('edits are folded across a stack, and Update Stack pushes both patches and answers the changed thread', async () => {
  const { maintainer, contributor } = project()
  const lower = contributor.openPatch('Lower', { 'a.txt': `${numbered(20)}lower\n` })
  const lowerBranch = contributor.git('branch', '--show-current')
  const upper = stackPatch(contributor, 'Upper', { 'b.txt': 'upper\n' })
  const review = maintainer.act(lower.id, { type: 'review', revision: lower.id, verdict: 'reject' })
  for (const [body, line] of [
    ['Rename', 21],
    ['Why?', 3],
  ])
    maintainer.act(lower.id, { type: 'review.comment', review, body, ...onLine(lower.head, line) })
  contributor.rad('patch', 'cache', '--repo', contributor.rid)
  contributor.write({ 'a.txt': `${numbered(20)}renamed\n`, notes: 'mine\n' })
  const host = await open(contributor)
  const form = await formOf(host, 'updatePatch')

  await expect.poll(() => form.field('Commit for a.txt:21')?.selectedOptions[0].text).toBe('Lower (in Lower)')
  expect(form.field('Commit for notes, New file').value, 'an unclear edit').toBe('out')
  await form.click('Fold Edits into Commits')
  await expect
    .poll(form.part('Stack').text)
    .toMatch(/LowerRevision 2: 1 commit from .*UpperRevision 2: 1 commit from Upper/)
  expect(form.button('Done: Rename').checked, 'the thread on the changed line').toBe(true)
  expect(form.button('Done: Why?').checked, 'the other thread').toBe(false)
  expect(form.field('Note').value).toBe('')
  await form.fill('Note', 'Two\nlines')
  await form.click('Update Stack')
  await expect.poll(() => form.closed).toBe(true)

  const [below, above] = [await host.patch(lower.id), await host.patch(upper.id)]
  const head = contributor.git('rev-parse', lowerBranch)
  expect(latestRevision(below)).toMatchObject({ head, body: '', edits: [{ body: '' }] })
  expect(latestRevision(above)).toMatchObject({ base: head, edits: [{ body: 'Two\nlines' }] })
  expect(patchThreads(below)).toMatchObject([
    { root: { resolved: true }, replies: [{ comment: { body: 'Done' } }] },
    { root: { resolved: false }, replies: [] },
  ])
  expect(host.ui.told.at(-1).message).toContain('marked 1 thread as done. It is now maintainer’s turn.')
  expect(contributor.git('status', '--short')).toBe('?? notes')
})

test('a new patch on main with nothing new offers a branch, and follows it', async () => {
  const { maintainer } = project()
  const host = await open(maintainer)
  const form = await formOf(host, 'createPatch')
  host.ui.answer('first')
  await form.click('Create Branch…')
  await expect.poll(form.text).toContain('first has no commit that main lacks')
  maintainer.commit('First words', { one: '' })
  await expect.poll(() => form.field('Title').value).toBe('First words')
  await form.click('Open Patch')
  await expect.poll(() => form.closed).toBe(true)
  expect(maintainer.git('config', 'branch.first.merge')).toContain(host.repository.patches.all.value[0].id)
})

test('a branch with no rule says why it is no target, and the cure that a delegate is given works', async () => {
  const { maintainer } = project()
  setRule(maintainer, 'refs/heads/next', { allow: 'delegates', threshold: 1 })
  maintainer.git('switch', '--create', 'releases/1.2')
  maintainer.commit('Release')
  maintainer.git('push', '-o', 'no-sync', 'rad', 'releases/1.2')
  maintainer.git('switch', '--create', 'fix')
  maintainer.commit('Fix', { one: '' })
  const host = await open(maintainer)
  const form = await formOf(host, 'createPatch')
  expect(form.text()).toContain(
    'start from releases/1.2, which cannot be the target of a patch yet. The repository’s identity has no rule',
  )
  host.ui.answer(true)
  await form.click('Allow Patches…')
  await expect.poll(() => form.texts('option:enabled')).toContain('releases/1.2')
  expect(Object.keys(host.repository.project.value.rules)).toContain('refs/heads/next')
})
