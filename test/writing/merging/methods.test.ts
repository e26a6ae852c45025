import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project } from '../../support/host'
import { openBox, patchBehind, published, stackPatch } from '../../support/merging'

const credit = '--format=%an <%ae> %ad%n%B'

test('a rebase keeps each author, date and message, and adds the commits as the merged revision', async () => {
  const { maintainer, contributor, id, main } = patchBehind()
  contributor.write({ 'c.txt': 'c\n' })
  contributor.git('add', '.')
  contributor.git(
    'commit',
    '--cleanup=verbatim',
    '--author=Zoë Sample <zoe@example.com>',
    '--date=@1000 +0530',
    '-m',
    'Second\n\n# kept\n\nSigned-off-by: Zoë Sample <zoe@example.com>',
  )
  contributor.revise(id)
  const box = await openBox(maintainer)
  expect(await box.merge(id, 'rebase')).toMatchObject({ type: 'merged' })
  expect(maintainer.storageGit('log', credit, `${main}..main`)).toBe(contributor.git('log', credit, 'main..HEAD'))
  const patch = await box.patch(id)
  expect(patch.revisions.at(-1)).toMatchObject({ id: patch.mergedRevision, base: main, head: published(maintainer) })
  expect(contributor.show(id).state.status).toBe('merged')
})

test.each(['rebase', 'fast-forward'])(
  'a %s of a patch that is up to date publishes its very commit',
  async (method) => {
    const { maintainer, contributor } = project()
    const { id, head } = contributor.openPatch('Change', { one: '' })
    const box = await openBox(maintainer)
    const shown = await box.show(id, method)
    expect(shown).toMatchObject({ method, untested: false })
    await box.press(shown)
    expect(published(maintainer)).toBe(head)
    expect(await box.patch(id)).toMatchObject({ status: 'merged', revisions: [{ id }] })
  },
)

test('a merge commit has the target and the patch as its parents', async () => {
  const { maintainer, id, main, head } = patchBehind()
  const box = await openBox(maintainer)
  expect((await box.show(id, 'fast-forward')).methods).toEqual(['rebase', 'squash', 'merge'])
  expect(await box.merge(id, 'merge')).toMatchObject({ type: 'merged', local: { type: 'current' } })
  expect(maintainer.git('log', '-1', '--format=%P')).toBe(`${main} ${head}`)
})

test('a squash credits the first author, names the others, keeps trailers and takes the edited message', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const signed = 'Signed-off-by: Sample <sample@example.com>'
  contributor.commit(`More\n\n${signed}`, { 'c.txt': '' })
  contributor.git(
    'commit',
    '--allow-empty',
    '--author=Other <other@example.com>',
    '-m',
    'Fix\n\nSigned-off-by: Other <other@example.com>',
  )
  contributor.revise(id)
  const box = await openBox(maintainer)
  const shown = await box.show(id, 'squash')
  await box.press(shown, { message: shown.message.replace('Change', '# Edited') })
  expect(maintainer.storageGit('log', '-1', '--format=%an|%s', 'main')).toBe('Sample|# Edited')
  expect(maintainer.storageGit('log', '-1', '--format=%(trailers:only)', 'main').split('\n')).toEqual([
    signed,
    'Signed-off-by: Other <other@example.com>',
    'Co-authored-by: Other <other@example.com>',
    `Patch: ${id}`,
  ])
  expect((await box.patch(id)).status).toBe('merged')
})

test('nothing is pushed when the patch has moved since it was shown', async () => {
  const { maintainer, contributor, id, main } = patchBehind()
  const box = await openBox(maintainer)
  const shown = await box.show(id)
  contributor.commit('Slipped in', { 'c.txt': '' })
  contributor.revise(id)
  await expect(box.press(shown)).rejects.toMatchObject({ code: 'moved' })
  expect(published(maintainer)).toBe(main)
})

test('nothing is pushed when the target has moved since it was shown', async () => {
  const { maintainer, id } = patchBehind()
  const box = await openBox(maintainer)
  const shown = await box.show(id)
  const later = maintainer.commit('Later')
  maintainer.pushMain()
  await expect(box.press(shown)).rejects.toMatchObject({ code: 'moved' })
  expect(published(maintainer)).toBe(later)
})

test('the commits of a rejected patch beneath are named with its title and state, whatever base is claimed', async () => {
  const { maintainer, contributor, id: lower } = patchBehind()
  const { id } = stackPatch(contributor, 'Upper', { 'c.txt': '' })
  maintainer.act(lower, { type: 'review', revision: lower, verdict: 'reject' })
  maintainer.act(lower, { type: 'lifecycle', state: { status: 'archived' } })
  const { commits } = await (await openBox(maintainer)).show(id)
  expect(commits).toMatchObject([
    { subject: 'Change', patch: { title: 'Change', status: 'archived', rejected: true } },
    { subject: 'Upper', patch: undefined },
  ])
})

test.each(['rebase', 'squash', 'merge'])(
  'a %s of the top of a stack marks the open patch beneath merged too',
  async (method) => {
    const { maintainer, contributor, id: lower } = patchBehind()
    const { id } = stackPatch(contributor, 'Upper', { 'c.txt': '' })
    const box = await openBox(maintainer)
    await box.merge(id, method)
    expect((await box.patch(lower)).status).toBe('merged')
    expect((await box.patch(id)).status).toBe('merged')
  },
)

test('the commits of a patch beneath that was squashed do not land twice', async () => {
  const { maintainer, contributor, id: lower, main } = patchBehind()
  contributor.commit('Change again', { 'a.txt': 'again\n' })
  contributor.revise(lower)
  const { id } = stackPatch(contributor, 'Upper', { 'a.txt': 'upper\n' })
  const box = await openBox(maintainer)
  await box.merge(lower, 'squash')
  const shown = await box.show(id, 'rebase')
  expect(shown.commits.map(({ leftOut }) => leftOut)).toEqual(['applied', 'applied', undefined])
  await box.press(shown)
  expect(maintainer.storageGit('log', '--format=%s', `${main}..main`)).toBe('Upper\nChange')
})

test('a commit that a merged patch gave up to another still lands with that one', async () => {
  const { maintainer, contributor, id: lower, head } = patchBehind()
  contributor.commit('Split off', { 'c.txt': 'c\n' })
  contributor.revise(lower)
  const { id } = stackPatch(contributor, 'Upper', { 'd.txt': '' }, `patch.base=${head}`)
  contributor.git('switch', '--detach', head)
  contributor.git('commit', '--amend', '-m', 'Change, alone')
  contributor.revise(lower)
  const box = await openBox(maintainer)
  await box.merge(lower, 'squash')
  await box.merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main:c.txt')).toBe('c')
})

test('a patch whose changes the target has already can be marked as merged', async () => {
  const { maintainer, id } = patchBehind()
  const main = maintainer.commit('Applied by hand', { 'a.txt': 'changed\n' })
  maintainer.pushMain()
  const box = await openBox(maintainer)
  const shown = await box.show(id)
  expect(shown.methods).toEqual(['record'])
  expect(await box.press(shown)).toMatchObject({ type: 'merged' })
  expect(published(maintainer)).toBe(main)
})

test('the method is the last one chosen, else the one that the target’s history shows', async () => {
  const { maintainer, contributor, id } = patchBehind()
  const second = contributor.openPatch('Second', { 'c.txt': '' })
  const box = await openBox(maintainer)
  expect((await box.show(id)).method).toBe('rebase')
  await box.merge(id, 'squash')
  expect((await box.show(second.id)).method).toBe('squash')
  await box.repository.mergeChoices.setMethod('merge')
  expect((await (await openBox(maintainer, { dataDir: box.dataDir })).show(second.id)).method).toBe('merge')
})

test('a union merge that .gitattributes asks for is no conflict', async () => {
  const { maintainer, id } = patchBehind('a.txt')
  maintainer.commit('Merge text by union', { '.gitattributes': '*.txt merge=union\n' })
  maintainer.pushMain()
  await (await openBox(maintainer)).merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('other\nchanged')
})

test('a git too old for merge-tree merges, and finds conflicts, in a worktree', async () => {
  const { sandbox, maintainer, contributor, id } = patchBehind()
  const clashing = contributor.openPatch('Clash', { 'b.txt': 'clash\n' })
  const [folder, git] = [sandbox.folder('old-git'), execFileSync('which', ['git'], { encoding: 'utf8' }).trim()]
  const script = `#!/bin/sh\ncase " $* " in *" merge-tree "*) echo 'usage: git merge-tree' >&2; exit 129;; esac\nexec ${git} "$@"\n`
  writeFileSync(join(folder, 'git'), script, { mode: 0o755 })
  const box = await openBox(maintainer, { env: { PATH: `${folder}:${maintainer.peer.env.PATH}` } })
  expect((await box.show(clashing.id)).conflict.files).toEqual(['b.txt'])
  await box.merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main:a.txt', 'main:b.txt')).toBe('changed\nother')
})

test('a commit that main took and then reverted lands again', async () => {
  const { maintainer, contributor, id } = patchBehind()
  contributor.commit('Second', { 'c.txt': 'c\n' })
  contributor.revise(id)
  maintainer.commit('Change', { 'a.txt': 'changed\n' })
  const main = maintainer.commit('Revert', { 'a.txt': 'a\n' })
  maintainer.pushMain()
  await (await openBox(maintainer)).merge(id, 'rebase')
  expect(maintainer.storageGit('log', '--format=%s', `${main}..main`)).toBe('Second\nChange')
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('changed')
})

test('the same line on main at another indent is a conflict', async () => {
  const { maintainer, contributor } = project({ 'a.py': 'if ready:\n    start()\n' })
  const { id } = contributor.openPatch('Stop', { 'a.py': 'if ready:\n    start()\n    stop()\n' })
  maintainer.commit('Stop', { 'a.py': 'if ready:\n    start()\nstop()\n' })
  maintainer.pushMain()
  expect(await (await openBox(maintainer)).show(id, 'rebase')).toMatchObject({ conflict: { files: ['a.py'] } })
})
