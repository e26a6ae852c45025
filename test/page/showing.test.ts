// @vitest-environment jsdom
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import axe from 'axe-core'
import { expect, test } from 'vitest'
import { serve } from '../../sandbox/broker.ts'
import { Author, Forge } from '../../sandbox/forge.ts'
import { numbered } from '../../sandbox/sample-text.ts'
import { runKey } from '../../src/model/ci/ci'
import { open, project } from '../support/host'
import { onLine, openPage, patchPage } from '../support/page'

const lastShown = (host, type) => host.ui.shown.findLast((shown) => shown.type === type)?.what

test('a peer’s text stays text, and loads nothing until asked', async () => {
  const { sandbox, maintainer, contributor } = project()
  let requests = 0
  const url = await serve(sandbox, (_, response) => response.end((requests++, readFileSync('media/icon.png'))))
  const title = '<b>$(check)</b> **x** [y](command:z)'
  const { id, head } = contributor.openPatch(title, { one: '' })
  const description = `![chart](${url}/a.png) :tada: [run](command:workbench.action.terminal.new) ${head}\n\n\`\`\`js\nconst a = 1\n\`\`\``
  contributor.act(id, { type: 'revision.edit', revision: id, description })
  const page = await openPage(await open(maintainer), id)

  expect(page.texts('h1')).toEqual([title])
  await expect.poll(() => page.texts('.markdown')[0]).toContain('🎉')
  await expect.poll(() => page.texts('.hljs-keyword')).toEqual(['const'])
  await expect.poll(() => page.all('.markdown a[href]').map((link) => link.title)).toEqual([`Commit: ${title}`])
  expect(requests, 'requests before the click').toBe(0)
  await page.click(/^Load image from/)
  await expect.poll(() => page.all('img[alt=chart]')[0]?.src).toMatch(/^data:image\/png/)
  expect(requests, 'requests after the click').toBe(1)
})

test('a page copies its patch’s id', async () => {
  const { page, host, id } = await patchPage()
  await page.click(/^Copy patch id/)
  await expect.poll(() => host.ui.clipboard).toBe(id)
})

test('a page returns to its chosen revision when it is built again', async () => {
  const { page, id } = await patchPage(({ contributor, id }) => {
    contributor.commit('Second commit', { two: '' })
    contributor.revise(id, 'Second thoughts')
  })
  const commits = () => page.part('Commits').texts('.link')
  await expect.poll(commits).toHaveLength(2)
  await page.select('Revision', id)
  await expect.poll(commits).toEqual(['Change'])
  await page.show()
  await expect.poll(commits).toEqual(['Change'])
})

test('a narrow page puts the revision on a tab of its own', async () => {
  const { page } = await patchPage(undefined, { narrow: true })
  expect(page.field('Revision'), 'the selector, before').toBeUndefined()
  await page.click('Revision')
  expect(page.field('Revision'), 'the selector, after').toBeDefined()
  expect(page.texts('h2')).not.toContain('Activity')
})

test('a link leads to a comment in a resolved thread, which unfolds', async () => {
  let post
  const { host, page, id } = await patchPage(({ contributor, id, head }) => {
    const review = contributor.act(id, { type: 'review', revision: id, summary: 'Look', labels: [] })
    post = contributor.act(id, { type: 'review.comment', review, body: 'Why?', ...onLine(head, 21) })
    contributor.act(id, { type: 'review.comment.resolve', review, comment: post })
  })
  expect(page.post('Why?').text(), 'the folded comment').toBe('')
  const linked = await openPage(host, id, { reveal: { post } })
  await expect.poll(() => document.body.dataset.scrolledTo).toBe(`post-${post}`)
  expect(linked.post('Why?').text()).toContain('commented in a review')
})

test('a thread shows its lines, and a file is ticked as viewed', async () => {
  const { page } = await patchPage(({ contributor, id, head }) => contributor.comment(id, 'Why?', onLine(head, 21)))
  await expect.poll(() => page.texts('.excerpt .about')).toEqual(['21line 21'])
  await page.click('Viewed: a.txt')
  await expect.poll(page.text).toContain('1 of 1 viewed')
})

test('each of two suggestions says how it stands against the text in the editor', async () => {
  const { maintainer } = project({ 'a.txt': numbered(2) })
  const { id, head } = maintainer.openPatch('Change', { 'a.txt': numbered(4) })
  maintainer.comment(id, 'Either\n```suggestion\nthird\n```\nor\n```suggestion\ndrei\n```', onLine(head, 3))
  const host = await open(maintainer)
  const page = await openPage(host, id)
  const type = (line) => host.ui.type(join(maintainer.path, 'a.txt'), numbered(4).replace('line 3', line))
  await expect.poll(() => page.button('Apply Suggestion 2')).toBeDefined()
  type('drei')
  await expect.poll(page.text).toContain('Suggested change 2 (applied)')
  type('third!')
  await expect.poll(page.text).toContain('Suggested change 2 (no longer fits)')
  expect(page.button(/^Apply Suggestion/)).toBeUndefined()
})

test('a failed run lists its first errors, which lead to their lines', async () => {
  const { host, page, head } = await patchPage(({ maintainer, head }) => {
    const forge = new Forge(maintainer)
    forge.run(new Author('ci'), head, 'Failed')
    forge.flush()
  })
  const [run] = (await host.ci(head)).runs
  host.firstErrors.set(runKey(run), [{ path: 'a.txt', line: 21, severity: 'error', message: 'Too long' }])
  await page.click('a.txt:21 Too long')
  await expect.poll(() => lastShown(host, 'showSpot')?.slice(1)).toEqual([head, { path: 'a.txt', line: 21 }])
})

test('a stacked patch leads to the one beneath it', async () => {
  let upper
  const { host, id } = await patchPage(({ contributor, head }) => {
    contributor.git('switch', '--no-track', '--create', 'upper')
    contributor.commit('Upper', { upper: '' })
    upper = contributor.pushPatch(`patch.base=${head}`)
  })
  await (await openPage(host, upper)).part('Merge').click('Change')
  await expect.poll(() => lastShown(host, 'showPage')?.[0].id).toBe(id)
})

test('what a blocked person wrote is folded until it is asked for', async () => {
  const { page } = await patchPage(({ maintainer, contributor, id }) => {
    contributor.comment(id, 'Buy now')
    maintainer.rad('block', contributor.peer.nid)
  })
  await expect.poll(page.text).toMatch(/Comment by .*, whom you blocked/)
  expect(page.text()).not.toContain('Buy now')
  await page.post('whom you blocked').click('Show')
  expect(page.text()).toContain('Buy now')
})

test('the merge button rests for a moment after the patch moves, and then merges what is shown', async () => {
  const { page, maintainer, contributor, id } = await patchPage()
  const merges = () => page.requests.filter(({ method }) => method === 'merge')
  await expect.poll(() => page.button('Rebase and Merge')?.disabled).toBe(false)
  // Pressed in the very turn in which the new commits are drawn, so that a slow machine cannot miss the moment.
  const pressed = new Promise((resolve) => {
    const watch = new MutationObserver(() => {
      if (!page.text().includes('2 commits would land')) return
      watch.disconnect()
      page.button('Rebase and Merge').click()
      resolve(page.button('Rebase and Merge').disabled)
    })
    watch.observe(document.body, { subtree: true, childList: true, characterData: true })
  })
  const head = contributor.commit('Slipped in', { two: '' })
  contributor.revise(id)
  expect(await pressed, 'disabled as the change is drawn').toBe(true)
  expect(merges(), 'requests from that press').toEqual([])
  expect(page.text()).toContain('changed since you opened this page')

  await page.click('Rebase and Merge')
  await expect.poll(page.text).toContain('Merged by')
  expect(maintainer.storageGit('rev-parse', 'main')).toBe(head)
})

test('axe finds no fault in the structure of any kind of page', async () => {
  let issue
  const { host, page, maintainer } = await patchPage(({ contributor, id, head }) => {
    contributor.comment(id, '# Why?\n\n- [x] done', onLine(head, 21))
    issue = contributor.openIssue('Unknown units', 'See the *manual*.')
  })
  const violations = async () => {
    // Colours need a layout, and the document's shell is the editor's.
    const { violations: found, passes } = await axe.run('#app', { rules: { 'color-contrast': { enabled: false } } })
    expect(passes.length, 'rules that applied').toBeGreaterThan(5)
    return found.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))
  }
  await page.click('Review')
  await expect.poll(page.text).toContain('would land')
  expect(await violations(), 'a patch').toEqual([])
  await openPage(host, { kind: 'issue', id: issue })
  expect(await violations(), 'an issue').toEqual([])
  await openPage(host, { type: 'new-issue' })
  expect(await violations(), 'a new issue').toEqual([])
  maintainer.git('switch', '--create', 'topic')
  maintainer.commit('Mine', { mine: '' })
  await openPage(host, { type: 'new-patch', root: maintainer.path, branch: 'topic' })
  expect(await violations(), 'a new patch').toEqual([])
})
