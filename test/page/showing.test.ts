// @vitest-environment jsdom
import { expect, test } from 'vitest'
import { open, project } from '../support/host'
import { openPage } from '../support/page'

test('a page returns to its chosen revision when it is built again', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { one: '' })
  contributor.commit('Second commit', { two: '' })
  contributor.revise(id, 'Second thoughts')
  const page = await openPage(await open(maintainer), id)
  const commits = () => page.part('Commits').texts('.link')
  await expect.poll(commits).toHaveLength(2)
  await page.select('Revision', id)
  await expect.poll(commits).toEqual(['Change'])
  await page.show()
  await expect.poll(commits).toEqual(['Change'])
})

test('a patch is commented on and merged from its page', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { one: '' })
  const page = await openPage(await open(maintainer), id)
  await page.click('Comment')
  await page.fill('Comment', 'Hello')
  await page.click('Add Comment')
  await expect.poll(() => page.post('Hello').text()).toContain('commented')
  await page.click('Rebase and Merge')
  await expect.poll(page.text).toContain('Merged by')
})
