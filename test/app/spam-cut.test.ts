import { expect, test } from 'vitest'
import { progressOf } from '../../src/model/operations/progress'
import { noticeUnfinished } from '../../src/writing/operations/perform'
import { killAfter } from '../support/cutting'
import { open, project } from '../support/host'

test('a removal of spam that is cut off says how far it came, and a new window finishes it', async () => {
  const { maintainer, contributor } = project()
  const { nid } = contributor.peer
  contributor.openPatch('Spam patch', { spam: '' })
  contributor.openIssue('Spam issue', 'Sample data.')
  const first = await open(maintainer)
  first.ui.answer(true)
  await killAfter(first, 'patch delete', () => first.run('deleteAndBlock', { rid: maintainer.rid, nid }))

  const host = await open(maintainer)
  await noticeUnfinished(host.queue, host.repository)
  const { heading, done, left } = progressOf(host.queue.unfinished.value[0])
  expect(heading).toBe('The removal of spam by “contributor” is not finished.')
  expect(done).toContain('block the author')
  expect(left[0]).toMatch(/^delete /)

  await host.run('finishWrite')
  const { patches, issues, announcer } = host.repository
  expect([...patches.all.value, ...issues.all.value]).toEqual([])
  expect([...patches.deleted, ...issues.deleted], 'both can be restored').toHaveLength(2)
  expect(maintainer.rad('follow')).toMatch(new RegExp(`${nid}.*block`))
  expect(announcer.state.value.type, 'nothing of one’s own changed, so nothing waits for a seed').toBe('idle')
  expect(await host.queue.savedFor(host.repository)).toEqual([])
})
