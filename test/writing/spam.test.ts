import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { fetchFrom } from '../../sandbox/private-network.ts'
import { deleteAndBlock } from '../../src/writing/spam'
import { newSandbox, open, project } from '../support/host'

test('spam that is deleted stays gone when its blocked author adds to it', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Spam', { spam: '' })
  fetchFrom(maintainer, contributor.peer)
  const { queue, repository, refOf } = await open(maintainer)
  await deleteAndBlock(queue, repository, refOf(id))
  expect(repository.patches.all.value).toEqual([])

  contributor.comment(id, 'More spam')
  fetchFrom(maintainer, contributor.peer)
  await repository.refreshAll()
  expect(repository.patches.all.value).toEqual([])
  expect(maintainer.rad('patch', 'list', '--all')).not.toContain('Spam')
  expect(contributor.rad('patch', 'list')).toContain('Spam')
})

test('an issue that the maintainer had answered is deleted too', async () => {
  const { maintainer, contributor } = project()
  const id = contributor.openIssue('Spam', 'Sample data.')
  maintainer.act(id, { type: 'comment', replyTo: id, body: 'Stop' }, 'issue')
  const { queue, repository, refOf } = await open(maintainer)
  await deleteAndBlock(queue, repository, refOf(id, 'issue'))
  expect(repository.issues.all.value).toEqual([])
  expect(maintainer.rad('follow')).toMatch(new RegExp(`${contributor.peer.nid}.*block`))
})

test('a delegate is never blocked this way', async () => {
  const { maintainer } = project()
  const { id } = maintainer.openPatch('Own', { own: '' })
  const { queue, repository, refOf } = await open(maintainer)
  await expect(deleteAndBlock(queue, repository, refOf(id))).rejects.toThrow('Its author is a delegate')
})
