// @vitest-environment jsdom
import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { open, project } from '../support/host'
import { onLine, openPage, patchPage } from '../support/page'

// No text is known that makes either of these throw. One that does must cost only its own post.
vi.mock('../../webviews/markdown/render', async (load) => {
  const real = await load()
  const fail = () => {
    throw new Error('The renderer broke.')
  }
  return {
    ...real,
    renderMarkdown: (text, how) => (text.includes('Unformattable') ? fail() : real.renderMarkdown(text, how)),
  }
})
vi.mock('../../src/model/cobs/permissions', async (load) => {
  const real = await load()
  const fail = () => {
    throw new Error('The component broke.')
  }
  return { ...real, owns: (actor, post) => (post.body.includes('Undrawable') ? fail() : real.owns(actor, post)) }
})

/** A host whose git fails between `breakGit` and `mendGit`. */
async function withFaultyGit(checkout) {
  const folder = checkout.peer.sandbox.folder('faulty-git')
  const [flag, git] = [join(folder, 'broken'), execFileSync('sh', ['-c', 'command -v git']).toString().trim()]
  const script = `#!/bin/sh\n[ -e '${flag}' ] && { echo 'fatal: the disk is away' >&2; exit 128; }\nexec '${git}' "$@"\n`
  writeFileSync(join(folder, 'git'), script, { mode: 0o755 })
  const host = await open(checkout, { env: { PATH: `${folder}${delimiter}${checkout.peer.env.PATH}` } })
  const mendGit = async () => {
    // A git that is still on its way to failing would fail after the retry.
    await expect.poll(() => host.runner.pool.activeCount).toBe(0)
    rmSync(flag)
  }
  return { host, breakGit: () => writeFileSync(flag, ''), mendGit }
}

async function patchThatCannotBeRead() {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'a.txt': numbered(21) })
  contributor.comment(id, '```suggestion\nlast\n```', onLine(head, 21))
  contributor.act(id, { type: 'edit', title: 'Renamed', target: 'delegates' })
  const { host, breakGit, mendGit } = await withFaultyGit(maintainer)
  breakGit()
  const page = await openPage(host, id)
  const parts = ['read the changes of title', 'read these lines']
  for (const what of parts) await expect.poll(page.text).toContain(`Could not ${what}`)
  await expect.poll(() => page.texts('.revision .notice').join()).toMatch(/the disk is away.*Retry/)
  await expect.poll(page.part('Merge').text).toMatch(/the disk is away.*Retry/)
  await mendGit()
  return { page, contributor }
}

async function expectAllRead(page) {
  await expect.poll(page.text).toContain('changed the title to “Renamed”')
  await expect.poll(() => page.texts('.excerpt .about')).toEqual(['21line 21'])
  await expect.poll(page.text).toContain('1 file changed')
  await expect.poll(page.text).toContain('1 commit would land')
  await expect.poll(page.text).not.toContain('Could not')
}

test('each part of a page that cannot be read gives the reason, and one Retry reads them all', async () => {
  const { page } = await patchThatCannotBeRead()
  await page.click('Retry')
  await expectAllRead(page)
})

test('what could not be read is read again when storage changes', async () => {
  const { page, contributor } = await patchThatCannotBeRead()
  contributor.openIssue('Elsewhere', 'Nothing to do with it.')
  await expectAllRead(page)
})

test('a thread on a commit that is not here says so, and the other threads keep their lines', async () => {
  const { page } = await patchPage(({ contributor, id, head }) => {
    contributor.comment(id, 'Lost', onLine('1'.repeat(40), 21))
    contributor.comment(id, 'Sound', onLine(head, 21))
  })
  await expect.poll(page.text).toContain('Could not read these lines: commit 1111111 is not on this device.')
  expect(page.texts('.excerpt .about')).toEqual(['21line 21'])
})

test('suggestions that cannot be judged give the reason and a retry', async () => {
  const { maintainer } = project()
  const { id, head } = maintainer.openPatch('Change', { 'a.txt': numbered(21) })
  maintainer.comment(id, '```suggestion\nlast\n```', onLine(head, 21))
  rmSync(join(maintainer.path, 'a.txt'))
  mkdirSync(join(maintainer.path, 'a.txt'))
  const page = await openPage(await open(maintainer), id)
  await expect.poll(page.text).toContain('Could not tell whether its suggestions still fit')
  maintainer.git('checkout', '--force', '--', 'a.txt')
  await page.click('Retry')
  await expect.poll(() => page.button('Apply Suggestion')).toBeDefined()
})

test('a viewed count that cannot be read gives the reason and a retry', async () => {
  const { host: first, page: ticking, maintainer, id } = await patchPage()
  await ticking.click('Viewed: a.txt')
  await expect.poll(ticking.text).toContain('1 of 1 viewed')
  first.close()
  const { host, breakGit, mendGit } = await withFaultyGit(maintainer)
  breakGit()
  const page = await openPage(host, id)
  await expect.poll(page.text).toMatch(/Could not tell which files you have viewed.*the disk is away/)
  await mendGit()
  await page.click('Retry')
  await expect.poll(page.text).toContain('1 of 1 viewed')
})

test('a branch that cannot be read gives the reason and a retry, and cannot be pushed meanwhile', async () => {
  const { maintainer } = project()
  maintainer.git('switch', '--create', 'topic')
  maintainer.commit('Mine', { mine: '' })
  const { host, breakGit, mendGit } = await withFaultyGit(maintainer)
  breakGit()
  const page = await openPage(host, { type: 'new-patch', root: maintainer.path, branch: 'topic' })
  expect(page.text()).toContain('the disk is away')
  expect(page.button('Open Patch')).toBeUndefined()
  await mendGit()
  await page.click('Retry')
  await expect.poll(() => page.button('Open Patch')).toBeDefined()
})

test('a post that cannot be drawn shows plain, and touches no other', async () => {
  const { page } = await patchPage(({ contributor, id }) => {
    contributor.act(id, { type: 'revision.edit', revision: id, description: '*Unformattable* description' })
    const root = contributor.comment(id, '*Undrawable* comment')
    contributor.comment(id, '*Sound* reply', { replyTo: root })
    contributor.comment(id, '*Unformattable* reply', { replyTo: root })
    contributor.act(id, { type: 'review', revision: id, summary: '*Undrawable* review', labels: [] })
  })
  await expect
    .poll(() => page.texts('pre').sort())
    .toEqual(['*Undrawable* comment', '*Undrawable* review', '*Unformattable* description', '*Unformattable* reply'])
  expect(page.text()).toContain('This could not be drawn. The component broke.')
  expect(page.text()).toContain('This text could not be formatted. The renderer broke.')
  expect(page.texts('.markdown em')).toEqual(['Sound'])
  await page.post('Sound').click('Reply')
  expect(page.field('Reply')).toBeDefined()
})

test('the page of a patch that is deleted here says so', async () => {
  const { host, page, id } = await patchPage()
  host.ui.answer(true)
  await host.run('deleteAndBlock', host.refOf(id))
  await expect.poll(page.text).toContain('was deleted on this device.')
})

test('a page of a repository that is not on this device says so', async () => {
  const { host, id } = await patchPage()
  const rid = 'rad:z2UFr3bH7ULttbhYBbUQrS1uq93Ri'
  expect((await openPage(host, { rid, kind: 'patch', id })).text()).toContain(`${rid} is not on this device`)
})
