import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { descriptionOf } from '../../src/model/cobs/cob'
import { open, project } from '../support/host'

async function setUp() {
  const { sandbox, maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'a.txt': 'new\n' })
  const rad = faultyRad(sandbox)
  const host = await open(maintainer, { settings: { 'advanced.pathToRadBinary': rad.path } })
  const revision = async () => (await host.patch(id)).revisions[0]
  const location = { commit: head, path: 'a.txt', side: 'new', lines: { first: 1, last: 1 } }
  const addToReview = (text) =>
    host.drafts.save(host.refOf(id), { type: 'inline', revision: id, location, pending: true, box: text }, { text })
  return { sandbox, maintainer, contributor, id, rad, host, revision, location, addToReview }
}

const bodies = (list) => list.map(({ body }) => body)

test('an edited reply keeps its place and its earlier text', async () => {
  const { contributor, id, host, revision } = await setUp()
  const theirs = contributor.comment(id, 'Question')
  const mine = await host.send(id, { type: 'reply', post: theirs }, { text: 'Answer' })
  await host.send(id, { type: 'edit', post: mine }, { text: 'Better', original: { text: 'Answer' } })
  const [, answer] = (await revision()).comments
  expect(answer.replyTo).toBe(theirs)
  expect(bodies(answer.edits)).toEqual(['Answer', 'Better'])
})

test('a reaction is stored as one code point', async () => {
  const { contributor, id, host, revision } = await setUp()
  await host.intend(id, { type: 'react', post: contributor.comment(id, 'Question'), emoji: '❤️', active: true })
  const [question] = (await revision()).comments
  expect(question.reactions).toEqual([{ emoji: '❤', authors: [host.repository.profile.nid] }])
})

test('a comment is deleted only by its author', async () => {
  const { contributor, id, host } = await setUp()
  const theirs = contributor.comment(id, 'Question')
  const mine = await host.send(id, { type: 'reply', post: theirs }, { text: 'Answer' })
  await expect(host.intend(id, { type: 'delete', post: theirs })).rejects.toThrow('Only its author')
  await host.intend(id, { type: 'delete', post: mine })
  expect(contributor.comments(id)).toEqual(['Question'])
})

test('only a delegate labels', async () => {
  const { contributor, id } = await setUp()
  const labelling = (await open(contributor)).intend(id, { type: 'labels', add: ['x'], remove: [] })
  await expect(labelling).rejects.toThrow('Only a delegate')
})

test('title and description take text that rad’s own commands would damage', async () => {
  const { contributor, id, host } = await setUp()
  const original = { title: 'Change', text: '' }
  await host.send(id, { type: 'edit', post: id }, { title: '-Größe "x"', text: '<!-- kept', original })
  expect(contributor.show(id).title).toBe('-Größe "x"')
  expect(descriptionOf(await host.patch(id)).body).toBe('<!-- kept')
})

test('labels and assignees are added', async () => {
  const { contributor, id, host } = await setUp()
  await host.intend(id, { type: 'labels', add: ['bug'], remove: [] })
  await host.intend(id, { type: 'assignees', add: [contributor.peer.nid], remove: [] })
  expect(contributor.show(id)).toMatchObject({
    labels: ['bug'],
    assignees: [expect.stringContaining(contributor.peer.nid)],
  })
})

test('a patch goes from each status to the next', async () => {
  const { contributor, id, host } = await setUp()
  for (const status of ['draft', 'open', 'archived', 'draft']) {
    await host.intend(id, { type: 'status', status })
    expect(contributor.show(id).state.status).toBe(status)
  }
})

test('an edit does not overwrite a change made meanwhile, and stays a draft', async () => {
  const { contributor, id, host } = await setUp()
  contributor.act(id, { type: 'revision.edit', revision: id, description: 'Theirs' })
  const sending = host.send(id, { type: 'edit', post: id }, { text: 'Mine', original: { text: '' } })
  await expect(sending).rejects.toThrow('changed while you were editing')
  expect(descriptionOf(await host.patch(id)).body).toBe('Theirs')
  expect(host.drafts.all.value).toHaveLength(1)
})

test('an attachment is stored with its comment, whatever its name', async () => {
  const { maintainer, id, host, revision } = await setUp()
  const embed = await host.attachments.add('--../notes.txt', Buffer.from('attached'))
  await host.send(id, { type: 'comment', revision: id }, { text: `[notes](${embed.blob})`, attachments: [embed] })
  expect((await revision()).comments[0].edits[0].embeds).toEqual([{ name: '_notes.txt', blob: embed.blob }])
  expect(maintainer.storageGit('cat-file', 'blob', embed.blob)).toBe('attached')
})

test('an attachment over the limit is refused', async () => {
  const { host } = await setUp()
  await expect(host.attachments.add('big', Buffer.alloc(10_000_001))).rejects.toThrow('over the limit of 10 MB')
})

test('a review that fails halfway resumes with nothing doubled', async () => {
  const { sandbox, id, rad, host, revision, addToReview } = await setUp()
  for (const text of ['One', 'Two', 'Three']) addToReview(text)
  const place = { type: 'review', revision: id }
  rad.on('cob update', `echo >> ${sandbox.root}/calls; [ $(wc -l < ${sandbox.root}/calls) -eq 3 ] && exit 1`)
  await expect(host.send(id, place, { text: 'Re\u0301sume\u0301', verdict: 'reject' })).rejects.toThrow()
  expect(host.drafts.all.value).toHaveLength(3)
  await host.send(id, place)
  const { reviews } = await revision()
  expect(reviews).toMatchObject([{ verdict: 'reject' }])
  expect(bodies(reviews[0].comments).sort()).toEqual(['One', 'Three', 'Two'])
})

test('a second review updates the first, and keeps its comments', async () => {
  const { id, host, revision, addToReview } = await setUp()
  addToReview('One')
  await host.send(id, { type: 'review', revision: id }, { text: 'Not yet', verdict: 'reject' })
  await host.send(id, { type: 'review', revision: id }, { text: '', verdict: 'accept' })
  expect((await revision()).reviews).toMatchObject([{ verdict: 'accept', comments: [{ body: 'One' }] }])
})

test('a review’s thread is answered and resolved, and keeps its lines', async () => {
  const { id, host, revision, location, addToReview } = await setUp()
  addToReview('One')
  await host.send(id, { type: 'review', revision: id }, { text: 'Not yet', verdict: 'reject' })
  const post = (await revision()).reviews[0].comments[0].id
  await host.send(id, { type: 'reply', post }, { text: 'Reply' })
  await host.intend(id, { type: 'resolve', post, resolved: true })
  const [root, reply] = (await revision()).reviews[0].comments
  expect(root.resolved, 'resolved').toBe(true)
  expect(root.location).toEqual(location)
  expect(reply.replyTo).toBe(post)
})

test('an issue is opened with any text, and discussed', async () => {
  const { contributor, host } = await setUp()
  const text = `-x <!-- "é"\n${'long '.repeat(6000)}`
  const id = await host.send('', { type: 'new' }, { title: '--Größe', text }, 'issue')
  await host.send(id, { type: 'comment', revision: id }, { text: 'Seen' }, 'issue')
  const { title, thread } = contributor.show(id, 'issue')
  expect(title).toBe('--Größe')
  expect(bodies(Object.values(thread.comments)).sort()).toEqual([text, 'Seen'].sort())
})

test('an issue is closed as solved, and reopened', async () => {
  const { contributor, host } = await setUp()
  const id = await host.send('', { type: 'new' }, { title: 'Fault', text: 'Found' }, 'issue')
  await host.intend(id, { type: 'status', status: 'solved' }, 'issue')
  expect(contributor.show(id, 'issue').state).toEqual({ status: 'closed', reason: 'solved' })
  await host.intend(id, { type: 'status', status: 'open' }, 'issue')
  expect(host.repository.issues.get(id).status).toBe('open')
})
