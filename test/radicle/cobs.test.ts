import { expect, test } from 'vitest'
import { activityOf } from '../../src/model/activity'
import { matches, parseFilter } from '../../src/model/filter'
import { currentRevision, latestRevision } from '../../src/model/patch'
import { parseInbox } from '../../src/radicle/inbox'
import { readChanges } from '../../src/radicle/storage/history'
import { open, project } from '../support/host'

test('every form of location is read', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'a.txt': 'new\n' })
  const lines = (start, end) => ({ type: 'lines', range: { start, end } })
  const forms = [
    { new: lines(5, 6) },
    { old: lines(10, 13) },
    { new: lines(4, 4) },
    { new: { type: 'chars', line: 7, range: { start: 1, end: 3 } } },
    {},
  ]
  for (const form of forms) maintainer.comment(id, 'Here', { location: { commit: head, path: 'a.txt', ...form } })
  const { comments } = (await (await open(maintainer)).patch(id)).revisions[0]
  expect(comments.map(({ location }) => [location.side, location.lines?.first, location.lines?.last].join())).toEqual([
    'new,5,5',
    'old,10,12',
    'new,5,5',
    'new,7,7',
    'new,,',
  ])
})

test('the latest revision is the author’s, and a merged patch stands on the merged one', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'b.txt': 'one\n' })
  contributor.commit('More', { 'b.txt': 'two\n' })
  const second = contributor.revise(id)
  const base = maintainer.git('rev-parse', 'HEAD')
  maintainer.act(id, { type: 'revision', description: 'By someone else', base, oid: head })
  const host = await open(maintainer)
  expect(latestRevision(await host.patch(id)).id).toBe(second)
  maintainer.git('pull', '--ff-only', maintainer.peer.storage(maintainer.rid), head)
  maintainer.pushMain()
  expect(currentRevision(await host.patch(id)).head).toBe(head)
})

test('the timeline keeps Radicle’s order, and the filter takes every facet', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { 'b.txt': 'one\n' })
  maintainer.comment(id, 'First')
  maintainer.act(id, { type: 'label', labels: ['bug'] })
  contributor.act(id, { type: 'edit', title: 'Better', target: 'delegates' })
  contributor.act(id, { type: 'revision.comment.redact', revision: id, comment: contributor.comment(id, 'Oops') })
  maintainer.act(id, { type: 'review', revision: id, verdict: 'accept' })
  const { repository, patch } = await open(maintainer)
  const cob = await patch(id)
  const changes = await readChanges(repository.storage, cob, [], [maintainer.peer.nid])
  expect(activityOf(cob, changes, []).map((event) => event.change?.what.type ?? event.type)).toEqual([
    'review',
    'title',
    'labels',
    'thread',
    'revision',
  ])

  const context = { me: maintainer.peer.nid, nameOf: (nid) => repository.people.nameOf(nid), ciOf: () => 'failed' }
  const passes = (query) => matches(parseFilter(query), cob, context)
  expect(
    ['BETT', id.slice(0, 7), 'is:open author:contributor label:bug ci:failed', 'is:draft is:open'].filter(
      (query) => !passes(query),
    ),
  ).toEqual([])
  expect(['worse', 'author:me', 'ci:passed', 'label:bu', 'is:awaiting-my-review'].filter(passes)).toEqual([])
})

test('a title cannot pass for a column of the inbox', () => {
  const row = '│ 7   ●   abcdef0   x   issue   open   y   patch   open   peer   now │'
  expect(parseInbox(`│ sample │\n${row}`)).toEqual([{ number: '7', unread: true, kind: 'patch', shortId: 'abcdef0' }])
})
