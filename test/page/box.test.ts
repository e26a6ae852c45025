// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { open, project } from '../support/host'
import { openBox, patchBehind, published, stackPatch } from '../support/merging'
import { openPage } from '../support/page'

async function boxOf(host, id) {
  const page = await openPage(host, id)
  const says = (words) => expect.poll(() => page.part('Merge').text()).toContain(words)
  const merge = async (method) => {
    await page.click(method)
    await expect.poll(page.text).toContain('Merged by')
  }
  /** The paths of the diff that a link opens. */
  const diffOf = async (link) => {
    host.ui.shown.length = 0
    await page.click(link)
    const shown = () => host.ui.shown.find(({ type }) => type === 'showDiffs')
    await expect.poll(shown).toBeDefined()
    return shown().what[1].map(({ path }) => path)
  }
  return { ...page, says, merge, diffOf }
}

function passCi({ peer, path }, commit) {
  const job = (...args) => peer.run('rad-job', ['--no-sync', ...args], { cwd: path })
  job('new', commit)
  job('succeeded', commit, /[0-9a-f-]{36}/.exec(job('run', commit, 'https://no.url.example.com'))[0])
}

test('Test and Merge is the primary button until CI has passed the very files that would land', async () => {
  const { maintainer, contributor } = project({ 'a.txt': 'a\n' })
  const { id, head } = contributor.openPatch('Change', { 'a.txt': 'changed\n' })
  maintainer.act(id, { type: 'review', revision: id, verdict: 'accept' })
  const box = await boxOf(await open(maintainer), id)
  const primary = () =>
    box
      .part('Merge')
      .all('vscode-button')
      .filter((one) => one.appearance === 'primary')
      .map((one) => one.textContent.trim())
  await expect.poll(primary, { message: 'with no CI' }).toEqual(['Test and Merge'])
  passCi(maintainer, head)
  await expect.poll(primary, { message: 'once it has passed' }).toEqual(['Rebase and Merge'])
  maintainer.commit('Meanwhile', { 'b.txt': '' })
  maintainer.pushMain()
  await expect.poll(primary, { message: 'once main has moved' }).toEqual(['Test and Merge'])
})

/** Main renames what the patch calls, and the author mends the call inside a merge of main. */
function mendedInMerge() {
  const { maintainer, contributor } = project({ 'lib.py': 'def old(): pass\n' })
  const { id } = contributor.openPatch('Call it', { 'use.py': 'old()\n' })
  maintainer.commit('Rename it', { 'lib.py': 'def new(): pass\n' })
  maintainer.pushMain()
  contributor.git('pull', '--no-rebase', '--no-commit', 'rad', 'main')
  contributor.commit('Merge main', { 'use.py': 'new()\n' })
  contributor.revise(id)
  maintainer.commit('Later', { 'later.py': '' })
  maintainer.pushMain()
  return { maintainer, contributor, id }
}

test('a rebase that would drop the work inside a merge commit is held back, and the method that works lands it', async () => {
  const { maintainer, id } = mendedInMerge()
  const host = await openBox(maintainer)
  const box = await boxOf(host, id)
  await box.says(
    'Rebase and Merge is held back: its result would differ from what was reviewed in use.py. Squash lands',
  )
  expect(await box.diffOf('Show the Difference')).toEqual(['use.py'])
  await expect(host.merge(id, 'rebase')).rejects.toThrow('would differ from what was reviewed in use.py')
  await box.click('Use Squash')
  await box.merge('Squash')
  expect(maintainer.storageGit('show', 'main:use.py')).toBe('new()')
  expect(await host.repository.mergeChoices.method(), 'the usual method').toBeUndefined()
})

test('Rebase Patch is held back for the same reason', async () => {
  const { contributor, id } = mendedInMerge()
  const box = await boxOf(await open(contributor), id)
  await box.says('Rebase Patch is held back: its result would differ from this revision in use.py')
  expect(box.texts('button')).not.toContain('Rebase Patch')
})

test('a page says at once that the patch beneath has moved on, and its latest revision lands', async () => {
  const { maintainer, contributor, id: lower, head } = patchBehind()
  const { id } = stackPatch(contributor, 'Upper', { 'c.txt': '' })
  maintainer.act(lower, { type: 'review', revision: lower, verdict: 'accept' })
  const host = await open(maintainer)
  const box = await boxOf(host, id)
  await box.says('Stacked on Change (open), revision 1: 1 delegate accepted · No CI')
  contributor.git('switch', '--detach', head)
  contributor.write({ 'a.txt': 'amended\n' })
  contributor.git('commit', '--all', '--amend', '--no-edit')
  contributor.revise(lower)
  await box.says('revision 2: no verdict')
  await box.says('has moved on since this one was built on its revision 1. Merging this one lands its revision 2')
  await box.merge('Rebase and Merge')
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('amended')
  const { mergedRevision, revisions } = await host.patch(lower)
  expect(revisions.find((one) => one.id === mergedRevision).body).toBe('Revision 2, rebased onto main')
})

test('after a squash of the patch beneath, Merge Commit points to the method that works', async () => {
  const { maintainer, contributor, id: lower } = patchBehind()
  const { id } = stackPatch(contributor, 'Upper', { 'a.txt': 'upper\n' })
  const host = await openBox(maintainer)
  await host.merge(lower, 'squash')
  const box = await boxOf(host, id)
  await box.select('Merge method', 'merge')
  await box.says('Merge Commit is held back: it would bring back commits that are merged already')
  await box.click('Use Rebase and Merge')
  await box.says('1 commit would land')
})

test('a fixup is folded by Rebase and Merge, and a method that cannot fold it warns', async () => {
  const { maintainer, contributor, id, main } = patchBehind()
  contributor.commit('fixup! Change', { 'a.txt': 'mended\n' })
  contributor.revise(id)
  const box = await boxOf(await open(maintainer), id)
  await box.select('Merge method', 'merge')
  await box.says('“fixup! Change” would land on main unfolded, since Merge Commit cannot fold commits')
  await box.click('Use Rebase and Merge')
  await box.says('1 fixup commit is folded into the commit that it mends')
  await box.merge('Rebase and Merge')
  expect(maintainer.storageGit('log', '--format=%s', `${main}..main`)).toBe('Change')
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('mended')
})

test('a patch whose commits main took and changed again names them, and is marked as merged', async () => {
  const { maintainer, id } = patchBehind()
  const equal = maintainer.commit('Picked', { 'a.txt': 'changed\n' })
  const main = maintainer.commit('Later', { 'a.txt': 'later\n' })
  maintainer.pushMain()
  const host = await open(maintainer)
  const box = await boxOf(host, id)
  await box.says(`main has all of its changes already, as ${equal.slice(0, 7)}. That code has changed there since`)
  const { mergeFacts, patches } = host.repository
  await expect.poll(() => mergeFacts.hasLanded(patches.get(id))).toBe(true)
  expect(mergeFacts.conflicts(patches.get(id))).toBe(false)
  await box.merge('Mark as Merged')
  expect(published(maintainer)).toBe(main)
})

test('what will land can be seen, and what the answers to a conflict changed can be seen apart', async () => {
  const { maintainer, contributor, id } = patchBehind('a.txt')
  const head = contributor.commit('More', { 'c.txt': '' })
  contributor.revise(id)
  passCi(maintainer, head)
  const host = await open(maintainer)
  const box = await boxOf(host, id)
  await box.says('conflicts in a.txt')
  await box.says('CI passed')
  expect(box.text(), 'a conflict has no result').not.toContain('not been tested')
  await box.click('Resolve…')
  await box.click(/^Keep the Patch’s/)
  await box.click('Continue Merge')
  await box.says('conflicts resolved by you')
  await box.says('Your answers to conflicts decide what lands in a.txt')
  expect(await box.diffOf('Show What Will Land')).toEqual(['a.txt', 'c.txt'])
  expect(await box.diffOf('Show Your Answers')).toEqual(['a.txt'])
})

test('a result with other files than CI saw is called untested', async () => {
  const { maintainer, id, head } = patchBehind()
  passCi(maintainer, head)
  const box = await boxOf(await open(maintainer), id)
  await box.says('1 commit behind main, no conflicts. The result has not been tested')
})
