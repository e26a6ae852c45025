import { expect, test } from 'vitest'
import { updateIdentity } from '../../../sandbox/private-network.ts'
import { activityOf } from '../../../src/model/cobs/activity'
import { readChanges } from '../../../src/radicle/storage/history'
import { open, project } from '../../support/host'

async function changesOf(checkout, kind, id) {
  const { repository } = await open(checkout)
  await repository.reader.loadIssues()
  const cob = repository.require({ kind, id })
  const tips = repository.refs.objects[kind].get(id).values()
  return { cob, changes: await readChanges(repository.storage, cob, tips, repository.requireProject().delegates) }
}

test('the timeline keeps Radicle’s order', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { 'b.txt': 'one\n' })
  maintainer.comment(id, 'First')
  maintainer.act(id, { type: 'label', labels: ['bug'] })
  contributor.act(id, { type: 'edit', title: 'Better', target: 'delegates' })
  contributor.act(id, { type: 'revision.comment.redact', revision: id, comment: contributor.comment(id, 'Oops') })
  maintainer.act(id, { type: 'review', revision: id, verdict: 'accept' })
  const { cob, changes } = await changesOf(maintainer, 'patch', id)
  const events = activityOf(cob, changes, []).map((event) => event.change?.what.type ?? event.type)
  expect(events).toEqual(['review', 'title', 'labels', 'thread', 'revision'])
})

test.each([
  ['patch', (author) => author.openPatch('Change', { one: '' }).id, { status: 'archived' }],
  ['issue', (author) => author.openIssue('Broken', 'Sample data.'), { status: 'closed', reason: 'other' }],
])('a delegate’s change to a %s stays in its history after the delegate retires', async (kind, create, state) => {
  const { maintainer, contributor } = project()
  const id = create(contributor)
  maintainer.act(id, { type: 'lifecycle', state }, kind)
  contributor.pushMain()
  updateIdentity(
    maintainer,
    'Hand over',
    `--delegate=did:key:${contributor.peer.nid}`,
    `--rescind=did:key:${maintainer.peer.nid}`,
  )
  const { changes } = await changesOf(contributor, kind, id)
  expect(changes).toMatchObject([{ author: maintainer.peer.nid, what: { type: 'status', status: state.status } }])
})
