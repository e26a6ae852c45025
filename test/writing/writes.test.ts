import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { descriptionOf } from '../../src/model/cob'
import { open, project } from '../support/host'
import { isAlive } from '../support/processes'

async function setUp(options = {}) {
  const { sandbox, maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'a.txt': 'new\n' })
  const rad = faultyRad(sandbox)
  const host = await open(maintainer, { settings: { rad: rad.path }, ...options })
  return { sandbox, maintainer, contributor, id, head, rad, host, place: { type: 'comment', revision: id } }
}

test('any Unicode text is stored as typed, in the composed form that Radicle gives it', async () => {
  const { contributor, id, host, place } = await setUp()
  const awkward = [
    '-m --help',
    'a <!-- b',
    '"\'`$(x)`',
    '# one\n#two',
    '👩‍👩‍👧 ❤️',
    '\u202eשלום',
    ' padded \r\n\n',
    'nul\0',
    '\ufeffe\u0301',
  ]
  const random = fc.sample(fc.oneof(fc.string({ unit: 'binary', size: 'medium' }), fc.string({ unit: 'grapheme' })), 40)
  const texts = [...awkward, ...random.filter((text) => text.trim() !== ''), 'é'.repeat(256_000)]
  for (const text of texts) await host.send(id, place, { text })
  expect(contributor.comments(id)).toEqual(texts.map((text) => text.normalize()))
  expect(host.drafts.all.value).toEqual([])
})

test('50 comments sent at once from two hosts all survive', async () => {
  const { sandbox, maintainer, id, head, host } = await setUp()
  const other = await open(maintainer, { dataDir: sandbox.folder('other') })
  const texts = Array.from({ length: 50 }, (_, index) => `Comment ${index}`)
  const location = { commit: head, path: 'a.txt', side: 'new' }
  await Promise.all(
    texts.map((text, index) =>
      [host, other][index % 2].send(
        id,
        { type: 'inline', revision: id, location, pending: false, box: text },
        { text },
      ),
    ),
  )
  expect(maintainer.comments(id).sort()).toEqual(texts.sort())
})

test('a double click, and a click in a second window, post once', async () => {
  const { maintainer, id, host, place } = await setUp()
  const other = await open(maintainer)
  host.drafts.save(host.refOf(id), place, { text: 'Once' })
  await expect.poll(() => other.drafts.all.value.length).toBe(1)
  await Promise.all([host.send(id, place), host.send(id, place), other.send(id, place)])
  expect(maintainer.comments(id)).toEqual(['Once'])
})

test('a write that fails twice keeps its text, and then posts once', async () => {
  const { maintainer, id, rad, host, place } = await setUp()
  host.drafts.save(host.refOf(id), place, { text: 'Patient' })
  for (const [script, message] of [
    ['echo "✗ Error: disk full"; exit 1', 'disk full'],
    ['exit 0', 'not in storage'],
  ]) {
    rad.on('cob update', script)
    await expect(host.send(id, place)).rejects.toThrow(message)
    expect(host.drafts.get(host.refOf(id), place).content.text).toBe('Patient')
  }
  rad.mend()
  await host.send(id, place)
  expect([maintainer.comments(id), host.drafts.all.value]).toEqual([['Patient'], []])
})

test('rad killed after storing the entry, before or after signing, posts once and signed', async () => {
  const { sandbox, maintainer, id, rad, host, place } = await setUp()
  const git = `git --git-dir ${maintainer.peer.storage(maintainer.rid)}`
  const sigrefs = `refs/namespaces/${maintainer.peer.nid}/refs/rad/sigrefs`
  rad.on('cob update', '"$RAD" "$@"; kill -9 $$')
  await host.send(id, place, { text: 'Signed' })
  const once = `mkdir ${sandbox.root}/once 2>/dev/null`
  rad.on(
    'cob update',
    `${once} && old=$(${git} rev-parse ${sigrefs}) && "$RAD" "$@" && ${git} update-ref ${sigrefs} $old && kill -9 $$`,
  )
  await host.send(id, place, { text: 'Unsigned at first' })
  expect(maintainer.comments(id)).toEqual(['Signed', 'Unsigned at first'])
  const tip = maintainer.storageGit(
    'rev-parse',
    `refs/namespaces/${maintainer.peer.nid}/refs/cobs/xyz.radicle.patch/${id}`,
  )
  expect(maintainer.storageGit('show', `${sigrefs}:refs`)).toContain(tip)
})

test('a rad that hangs is ended, and leaves no process or lock', async () => {
  const { sandbox, maintainer, id, rad, host, place } = await setUp({ writeTimeoutMs: 2000 })
  rad.on('cob update', `sleep 600 & echo $! > ${sandbox.root}/pid; wait`)
  await expect(host.send(id, place, { text: 'Kept' })).rejects.toThrow('did not finish within 2 seconds')
  await expect.poll(() => isAlive(readFileSync(join(sandbox.root, 'pid'), 'utf8').trim())).toBe(false)
  expect(readdirSync(join(maintainer.peer.home, 'editor-locks'))).toEqual([])
  rad.mend()
  await host.send(id, place)
  expect(maintainer.comments(id)).toEqual(['Kept'])
})

test('the lock of a window that died is taken over', async () => {
  const { maintainer, id, host, place } = await setUp()
  const lock = join(maintainer.peer.home, 'editor-locks', `${maintainer.rid.slice(4)}.lock`)
  mkdirSync(lock, { recursive: true })
  await host.send(id, place, { text: 'Through' })
  expect([maintainer.comments(id), existsSync(lock)]).toEqual([['Through'], false])
})

test('comments are replied to, edited, reacted to and deleted, by those allowed to', async () => {
  const { contributor, id, host } = await setUp()
  const theirs = contributor.comment(id, 'Question')
  const mine = await host.send(id, { type: 'reply', post: theirs }, { text: 'Answer' })
  await host.send(id, { type: 'edit', post: mine }, { text: 'Better', original: { text: 'Answer' } })
  await host.intend(id, { type: 'react', post: theirs, emoji: '❤️', active: true })
  const [question, answer] = (await host.patch(id)).revisions[0].comments
  expect(question.reactions).toEqual([{ emoji: '❤', authors: [host.repository.profile.nid] }])
  expect([answer.replyTo, answer.edits.map(({ body }) => body)]).toEqual([theirs, ['Answer', 'Better']])
  await expect(host.intend(id, { type: 'delete', post: theirs })).rejects.toThrow('Only its author')
  await host.intend(id, { type: 'delete', post: mine })
  expect(contributor.comments(id)).toEqual(['Question'])
  await expect((await open(contributor)).intend(id, { type: 'labels', add: ['x'], remove: [] })).rejects.toThrow(
    'Only a delegate',
  )
})

test('title, description, status, labels and assignees are changed', async () => {
  const { contributor, id, host } = await setUp()
  await host.send(
    id,
    { type: 'edit', post: id },
    { title: '-Größe "x"', text: '<!-- kept', original: { title: 'Change', text: '' } },
  )
  await host.intend(id, { type: 'labels', add: ['bug'], remove: [] })
  await host.intend(id, { type: 'assignees', add: [contributor.peer.nid], remove: [] })
  for (const status of ['draft', 'open', 'archived', 'draft']) await host.intend(id, { type: 'status', status })
  expect(contributor.show(id)).toMatchObject({
    title: '-Größe "x"',
    labels: ['bug'],
    state: { status: 'draft' },
    assignees: [expect.stringContaining(contributor.peer.nid)],
  })
  expect(descriptionOf(await host.patch(id)).body).toBe('<!-- kept')
})

test('an edit does not overwrite a change made meanwhile', async () => {
  const { contributor, id, host } = await setUp()
  contributor.act(id, { type: 'revision.edit', revision: id, description: 'Theirs' })
  await expect(host.send(id, { type: 'edit', post: id }, { text: 'Mine', original: { text: '' } })).rejects.toThrow(
    'changed while you were editing',
  )
  expect([descriptionOf(await host.patch(id)).body, host.drafts.all.value.length]).toEqual(['Theirs', 1])
})

test('an attachment is stored with its comment, whatever its name, up to the limit', async () => {
  const { maintainer, id, host, place } = await setUp()
  const embed = await host.attachments.add('--../notes.txt', Buffer.from('attached'))
  await host.send(id, place, { text: `[notes](${embed.blob})`, attachments: [embed] })
  expect((await host.patch(id)).revisions[0].comments[0].edits[0].embeds).toEqual([
    { name: '_notes.txt', blob: embed.blob },
  ])
  expect(maintainer.storageGit('cat-file', 'blob', embed.blob)).toBe('attached')
  await expect(host.attachments.add('big', Buffer.alloc(10_000_001))).rejects.toThrow('over the limit of 10 MB')
})

test('a review that fails halfway resumes with nothing doubled, and a second one updates it', async () => {
  const { sandbox, id, head, rad, host } = await setUp()
  const location = { commit: head, path: 'a.txt', side: 'new', lines: { first: 1, last: 1 } }
  for (const text of ['One', 'Two', 'Three'])
    host.drafts.save(host.refOf(id), { type: 'inline', revision: id, location, pending: true, box: text }, { text })
  const place = { type: 'review', revision: id }
  rad.on('cob update', `echo >> ${sandbox.root}/calls; [ $(wc -l < ${sandbox.root}/calls) -eq 3 ] && exit 1`)
  await expect(host.send(id, place, { text: 'Re\u0301sume\u0301', verdict: 'reject' })).rejects.toThrow()
  expect(host.drafts.all.value).toHaveLength(3)
  await host.send(id, place)
  await host.send(id, place, { text: '', verdict: 'accept' })
  const { reviews } = (await host.patch(id)).revisions[0]
  expect(reviews.map(({ verdict, comments }) => [verdict, comments.map(({ body }) => body).sort()])).toEqual([
    ['accept', ['One', 'Three', 'Two']],
  ])

  const [root] = reviews[0].comments
  await host.send(id, { type: 'reply', post: root.id }, { text: 'Reply' })
  await host.intend(id, { type: 'resolve', post: root.id, resolved: true })
  const { comments } = (await host.patch(id)).revisions[0].reviews[0]
  expect([comments[0].resolved, comments[0].location, comments[3].replyTo]).toEqual([true, location, root.id])
})

test('an issue is opened with any text, discussed, closed and reopened', async () => {
  const { contributor, host } = await setUp()
  const text = `-x <!-- "é"\n${'long '.repeat(6000)}`
  const id = await host.send('', { type: 'new' }, { title: '--Größe', text }, 'issue')
  await host.send(id, { type: 'comment', revision: id }, { text: 'Seen' }, 'issue')
  await host.intend(id, { type: 'status', status: 'solved' }, 'issue')
  const shown = contributor.show(id, 'issue')
  expect(shown).toMatchObject({ title: '--Größe', state: { status: 'closed', reason: 'solved' } })
  expect(
    Object.values(shown.thread.comments)
      .map(({ body }) => body)
      .sort(),
  ).toEqual([text, 'Seen'].sort())
  await host.intend(id, { type: 'status', status: 'open' }, 'issue')
  expect(host.repository.issues.get(id).status).toBe('open')
})
