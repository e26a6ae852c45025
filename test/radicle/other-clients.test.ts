import { expect, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { linesAt, trackComment } from '../../src/compare/comment-tracking'
import { open, project } from '../support/host'

const lines = (start, end) => ({ type: 'lines', range: { start, end } })

async function setUp(files = { 'a.txt': 'new\n' }) {
  const { maintainer, contributor } = project({ 'a.txt': numbered(20) })
  const base = maintainer.git('rev-parse', 'HEAD')
  const { id, head } = contributor.openPatch('Change', files)
  const host = await open(maintainer)
  const reply = (post, kind?, on = id) => host.send(on, { type: 'reply', post }, { text: 'Reply' }, kind)
  const stored = (comment) => contributor.show(id).revisions[id].discussion.comments[comment]
  return { maintainer, contributor, base, id, head, host, reply, stored }
}

test.each([
  ['Radicle Desktop’s new line', { new: lines(5, 6) }, { side: 'new', lines: { first: 5, last: 5 } }],
  ['Radicle Desktop’s old lines', { old: lines(10, 13) }, { side: 'old', lines: { first: 10, last: 12 } }],
  ['the JetBrains plugin’s line', { new: lines(4, 4) }, { side: 'new', lines: { first: 5, last: 5 } }],
  [
    'characters',
    { new: { type: 'chars', line: 7, range: { start: 1, end: 3 } } },
    { side: 'new', lines: { first: 7, last: 7 } },
  ],
  ['a whole file', {}, { side: 'new', lines: undefined }],
])('a location is read: %s', async (_, form, expected) => {
  const { contributor, id, head, host } = await setUp()
  contributor.comment(id, 'Here', { location: { commit: head, path: 'a.txt', ...form } })
  expect((await host.patch(id)).revisions[0].comments[0].location).toMatchObject(expected)
})

test.each([
  ['changed', { 'a.txt': 'new\n' }],
  ['renamed', { 'a.txt': null, 'b.txt': `first\n${numbered(20)}` }],
  ['deleted', { 'a.txt': null }],
])('a left-side comment of the JetBrains plugin is on its old line of a %s file', async (_, files) => {
  const { contributor, base, id, host } = await setUp(files)
  contributor.comment(id, 'Here', { location: { commit: base, path: 'a.txt', new: lines(4, 4) } })
  const patch = await host.patch(id)
  const [{ location }] = patch.revisions[0].comments
  const { spot, outdated } = await trackComment(host.repository.diffs, patch, patch.revisions[0], location)
  expect(location.side).toBe('old')
  expect(outdated).toBe(false)
  expect(await linesAt(host.repository.diffs, spot)).toEqual([numbered(20).split('\n')[4]])
})

test('a reply to a reply is stored on the thread’s root', async () => {
  const { contributor, id, reply, stored } = await setUp()
  const root = contributor.comment(id, 'Root')
  const deep = contributor.comment(id, 'Deep', { replyTo: contributor.comment(id, 'First', { replyTo: root }) })
  expect(stored(await reply(deep)).replyTo).toBe(root)
})

test('a reply to a reply in a review is stored on the thread’s root', async () => {
  const { contributor, id, reply } = await setUp()
  const review = contributor.act(id, { type: 'review', revision: id, verdict: 'accept' })
  const root = contributor.act(id, { type: 'review.comment', review, body: 'Root' })
  const made = await reply(contributor.act(id, { type: 'review.comment', review, body: 'First', reply_to: root }))
  expect(contributor.show(id).revisions[id].reviews[contributor.peer.nid].comments.comments[made].replyTo).toBe(root)
})

test('a reply to a reply in an issue is stored on the thread’s root, not on the description', async () => {
  const { contributor, reply } = await setUp()
  const issue = contributor.openIssue('Broken', 'Sample data.')
  const comment = (replyTo) => contributor.act(issue, { type: 'comment', body: 'Sample', replyTo }, 'issue')
  const root = comment(issue)
  const made = await reply(comment(root), 'issue', issue)
  expect(contributor.show(issue, 'issue').thread.comments[made].replyTo).toBe(root)
})

test('a reply repeats its root’s location as stored, which the JetBrains plugin’s diff needs', async () => {
  const { contributor, base, id, reply, stored } = await setUp()
  const root = contributor.comment(id, 'Here', { location: { commit: base, path: 'a.txt', new: lines(4, 4) } })
  expect(stored(await reply(root)).location).toEqual(stored(root).location)
})
