import { expect, test } from 'vitest'
import { currentRevision, latestRevision } from '../../src/model/cobs/patch'
import { open, project } from '../support/host'

async function revisedByBoth() {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'b.txt': 'one\n' })
  contributor.commit('More', { 'b.txt': 'two\n' })
  const second = contributor.revise(id)
  const base = maintainer.git('rev-parse', 'HEAD')
  maintainer.act(id, { type: 'revision', description: 'By someone else', base, oid: head })
  return { maintainer, id, head, second, host: await open(maintainer) }
}

test('the latest revision is the author’s', async () => {
  const { id, second, host } = await revisedByBoth()
  expect(latestRevision(await host.patch(id)).id).toBe(second)
})

test('a merged patch stands on the merged revision', async () => {
  const { maintainer, id, head, host } = await revisedByBoth()
  maintainer.git('pull', '--ff-only', maintainer.peer.storage(maintainer.rid), head)
  maintainer.pushMain()
  expect(currentRevision(await host.patch(id)).head).toBe(head)
})
