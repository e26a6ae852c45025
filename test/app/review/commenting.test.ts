import { expect, test, vi } from 'vitest'
import { twoNodes } from '../../../sandbox/network.ts'
import { numbered } from '../../../sandbox/sample-text.ts'
import { newInlineDraft, replyDraft } from '../../../src/app/review/boxes'
import { Commenting } from '../../../src/app/review/commenting'
import { commentableLines, patchFileOf } from '../../../src/app/review/patch-file'
import { resolveThread, toggleReaction } from '../../../src/app/tasks/threads'
import { newSandbox, open, project } from '../../support/host'
import {
  checkedOut,
  rewritten,
  storedComments,
  storedLocation,
  threadLabels,
  threadsShown,
} from '../../support/reviewing'

const box = (document, text, first, last = first) => ({ document, text, lines: { first, last }, close: vi.fn() })
const draftTexts = (host) => host.drafts.all.value.map(({ content }) => content.text)
const sent = (host) => expect.poll(() => draftTexts(host)).toEqual([])

/** The diff of a.txt is in front, in a patch that cuts it to twelve lines. */
async function inDiff(prepare = () => undefined) {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Shrink', { 'a.txt': numbered(12) })
  const post = prepare({ maintainer, contributor, id, head })
  const host = await open(maintainer)
  await host.run('openFileDiff', { id, path: 'a.txt' })
  const document = host.ui.side('new')
  const file = () => patchFileOf(host.app, document)
  const comments = async () => (await threadsShown(host, document)).flatMap((thread) => thread.comments)
  return {
    maintainer,
    contributor,
    id,
    head,
    post,
    host,
    document,
    file,
    comments,
    commenting: new Commenting(host.app),
  }
}

const withThread = ({ maintainer, id, head }) =>
  maintainer.comment(id, 'Needed', { location: storedLocation(head, 'a.txt', 3) })

test('addComment keeps a thread on its side, its lines and its patch', async () => {
  const { maintainer, contributor, id, head, host, commenting } = await inDiff()
  await commenting.startThread(box(host.ui.side('old'), 'Needed', 14, 16), false)
  await sent(host)
  expect(storedComments(maintainer, id)).toMatchObject([{ location: storedLocation(head, 'a.txt', 14, 16, 'old') }])
  await host.patch(id)
  expect(await threadLabels(host, host.ui.side('old'))).toEqual({ Needed: 'Lines 14 to 16' })
  expect(await threadLabels(host, host.ui.side('new'))).toEqual({})
  const other = contributor.openPatch('Grow', { 'a.txt': numbered(21) }).id
  await host.patch(other)
  await host.run('openFileDiff', { id: other, path: 'a.txt' })
  expect(await threadLabels(host, host.ui.side('old'))).toEqual({})
})

test('a comment in a commit’s diff is stored on the revision’s head, and shows in both diffs', async () => {
  const { maintainer, id, revision, kept, head } = rewritten()
  const host = await open(maintainer)
  await host.run('openFileDiff', { id, commit: kept, path: 'kept.txt' })
  await new Commenting(host.app).startThread(box(host.ui.side('new'), 'Here', 3), false)
  await sent(host)
  expect(storedComments(maintainer, id, revision)).toMatchObject([{ location: storedLocation(head, 'kept.txt', 4) }])
  await host.patch(id)
  expect(await threadLabels(host, host.ui.side('new'))).toEqual({ Here: 'Line 3' })
  await host.run('openFileDiff', { id, path: 'kept.txt' })
  expect(await threadLabels(host, host.ui.side('new'))).toEqual({ Here: 'Line 4' })
})

test('comments from addToReview stay private until submitReview, and then reach the author', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': '' })
  const names = ['b.txt', 'c.txt']
  const { id } = contributor.openPatch('Change', Object.fromEntries(names.map((name) => [name, numbered(5)])))
  contributor.announce()
  const host = await open(maintainer)
  await expect.poll(() => host.repository.patches.get(id)).toBeDefined()
  for (const path of names) {
    await host.run('openFileDiff', { id, path })
    await new Commenting(host.app).startThread(box(host.ui.side('new'), `On ${path}`, 3), true)
    expect(await threadsShown(host, host.ui.side('new'))).toMatchObject([{ comments: [{ label: 'Pending' }] }])
  }
  expect(maintainer.show(id).revisions[id].reviews).toEqual({})
  host.ui.answer('Reject')
  await host.run('submitReview')
  const { compose, content } = host.ui.shown.at(-1).what[1]
  await host.send(id, compose, content)
  const review = () => contributor.show(id).revisions[id].reviews[maintainer.peer.nid]
  await expect.poll(() => Object.keys(review()?.comments.comments ?? {}), { interval: 200 }).toHaveLength(2)
  expect(review().verdict).toBe('reject')
})

test('commentInReview makes the send key add to the review', async () => {
  const { host, file, commenting } = await inDiff()
  expect(commenting.isReviewPending(file())).toBe(false)
  await commenting.beginReview()
  expect(commenting.isReviewPending(file())).toBe(true)
  host.ui.focus(undefined)
  await expect(commenting.beginReview()).rejects.toThrow('Put the cursor on a line')
})

test('what is typed in a box is a draft, which shows once the box is gone', async () => {
  const { host, document, file, commenting } = await inDiff()
  const { boxes } = commenting
  for (const text of ['Ha', 'Half']) boxes.noteText('box', text, () => newInlineDraft(file()))
  const shown = () => threadsShown(host, document, { isInBox: (draft) => boxes.holds(draft) })
  expect(draftTexts(host)).toEqual(['Half'])
  expect(await shown()).toEqual([])
  boxes.noteClosed('box')
  expect(await shown()).toMatchObject([{ label: 'On the file', comments: [{ label: 'Unsent draft', text: 'Half' }] }])
})

test('addDraftToReview, discardDraft with its Undo, and sendDraft move a draft between its states', async () => {
  const { maintainer, id, host, file, comments, commenting } = await inDiff()
  const typed = { text: 'Words', isEditing: true }
  const draft = commenting.putAside(newInlineDraft(file()), typed, true)
  expect(await comments()).toMatchObject([{ label: 'Pending', flags: 'draft;pending;inline' }])
  commenting.discard(draft)
  expect(await comments()).toEqual([])
  host.ui.press('Undo')
  expect(await comments()).toMatchObject([{ label: 'Pending', text: 'Words' }])
  await commenting.send(commenting.putAside(draft, typed, false))
  expect(maintainer.comments(id)).toEqual(['Words'])
})

test('replyToThread leaves alone another reply that is still unsent', async () => {
  const { maintainer, id, post, host, file, commenting } = await inDiff(withThread)
  commenting.boxes.keep(replyDraft(file(), post), 'Begun on the page')
  commenting.reply(file(), post, 'Second')
  await expect.poll(() => draftTexts(host)).toEqual(['Begun on the page'])
  expect(maintainer.comments(id)).toEqual(['Needed', 'Second'])
})

test('a text from editComment is kept by closeCommentEditor, and published by saveComment', async () => {
  const { id, host, comments, commenting } = await inDiff(withThread)
  const draft = commenting.putAside((await comments())[0].draft, { text: 'Needed!', isEditing: true })
  expect(await comments()).toMatchObject([{ label: 'unsent edit', text: 'Needed', flags: 'posted;own' }])
  await commenting.send(draft)
  await host.patch(id)
  expect(await comments()).toMatchObject([{ label: 'edited', text: 'Needed!' }])
})

test('a reaction is added, and taken back by the same press', async () => {
  const { id, post, host, comments } = await inDiff(withThread)
  for (const expected of [
    { count: 1, isMine: true },
    { count: 0, isMine: false },
  ]) {
    await toggleReaction(host.app, { ...host.refOf(id), post }, '🚀')
    await host.patch(id)
    expect((await comments())[0].reactions).toContainEqual({ emoji: '🚀', ...expected })
  }
})

test('deleteComment asks first', async () => {
  const { maintainer, id, post, host } = await inDiff(withThread)
  host.ui.answer(false, true)
  await host.run('deleteComment', { id, post })
  expect(maintainer.comments(id)).toEqual(['Needed'])
  await host.run('deleteComment', { id, post })
  expect(maintainer.comments(id)).toEqual([])
})

test('resolveThread folds a review’s thread, and unresolveThread opens it again', async () => {
  const { id, post, host, document } = await inDiff(({ maintainer, id, head }) => {
    const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
    return maintainer.act(id, {
      type: 'review.comment',
      review,
      body: 'Why?',
      location: storedLocation(head, 'a.txt', 3),
    })
  })
  const after = async (resolved) => {
    await resolveThread(host.app, { ...host.refOf(id), post }, resolved)
    await host.patch(id)
    return (await threadsShown(host, document))[0]
  }
  expect(await after(true)).toMatchObject({ label: 'Resolved · Line 3', flag: 'resolved', startsFolded: true })
  expect(await after(false)).toMatchObject({ label: 'Line 3', flag: 'unresolved', startsFolded: false })
})

test('a comment that cannot be rendered shows as plain text, and the others as usual', async () => {
  const { host, document } = await inDiff((made) => {
    withThread(made)
    made.maintainer.comment(made.id, 'Hostile', { location: storedLocation(made.head, 'a.txt', 5) })
  })
  const render = (text) => {
    if (text === 'Hostile') throw new RangeError('Invalid string length')
    return { markdown: text }
  }
  const bodies = (await threadsShown(host, document, { render })).map(({ comments }) => comments[0].body)
  expect(bodies).toEqual([{ markdown: 'Needed' }, 'Hostile'])
})

test('a comment on very many lines does not repeat them for each of its suggestions', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Long', { 'a.txt': numbered(3000) })
  const body = '```suggestion\n```\n'.repeat(10).trim()
  contributor.comment(id, body, { location: storedLocation(head, 'a.txt', 1, 3000) })
  const host = await open(maintainer)
  await host.run('openFileDiff', { id, path: 'a.txt' })
  expect(await threadsShown(host, host.ui.side('new'))).toMatchObject([{ comments: [{ body }] }])
})

test('a file in Git LFS takes no comment on lines, and shows its threads on the file', async () => {
  const { maintainer, contributor } = project()
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 9\n`
  const { id, head } = contributor.openPatch('Large', { 'data.csv': pointer })
  contributor.comment(id, 'On the pointer', { location: storedLocation(head, 'data.csv', 2) })
  const host = await open(maintainer)
  await host.run('openFileDiff', { id, path: 'data.csv' })
  const document = host.ui.side('new')
  expect(await commentableLines(host.app, patchFileOf(host.app, document))).toEqual([])
  expect(await threadLabels(host, document)).toEqual({ 'On the pointer': 'On the file' })
  expect((await new Commenting(host.app).beginReview()).draft.place.location.lines).toBeUndefined()
  await expect(host.run('suggestEdits')).rejects.toThrow('stored with Git LFS')
})

test('a blocked person’s thread is folded, says nothing of theirs, and is not stepped to', async () => {
  const { id, host, document } = await inDiff(({ maintainer, contributor, id, head }) => {
    const review = contributor.act(id, { type: 'review', revision: id, summary: 'Spam' })
    const [body, location] = ['```suggestion\nBuy now\n```', storedLocation(head, 'a.txt', 3)]
    contributor.act(id, { type: 'review.comment', review, body, location })
    maintainer.rad('patch', 'cache', id)
    maintainer.rad('block', contributor.peer.nid)
  })
  expect(await threadsShown(host, document)).toMatchObject([
    { startsFolded: true, comments: [{ body: expect.stringMatching(/^You blocked the author/), flags: 'posted' }] },
  ])
  await host.run('nextUnresolvedThread', { id })
  expect(host.ui.told.at(-1).message).toBe('This patch has no unresolved thread on its code.')
})

test('in a working file, threads follow edits, and only the patch’s own lines take a comment', async () => {
  const { maintainer, id, head, host, ui, file } = await checkedOut()
  maintainer.comment(id, 'On five', { location: storedLocation(head, 'a.txt', 5) })
  await host.patch(id)
  const document = ui.openPlain(file)
  ui.type(file, `local\n${numbered(12).replace('line 5', 'five')}`)
  expect(await threadLabels(host, document)).toEqual({ 'On five': 'Line 6' })
  expect(await commentableLines(host.app, patchFileOf(host.app, document))).toEqual([
    { first: 2, last: 5 },
    { first: 7, last: 13 },
  ])
})

test('a comment on a line that was edited meanwhile is refused, and kept as a draft', async () => {
  const { host, ui, file } = await checkedOut()
  const misplaced = box(ui.openPlain(file), 'Misplaced', 2)
  ui.type(file, numbered(12).replace('line 2', 'edited'))
  await expect(new Commenting(host.app).startThread(misplaced, false)).rejects.toThrow(
    'These lines are not in the patch',
  )
  expect(misplaced.close).toHaveBeenCalled()
  expect(await threadsShown(host, misplaced.document)).toMatchObject([
    { label: 'On the file', comments: [{ label: 'Unsent draft', text: 'Misplaced' }] },
  ])
})
