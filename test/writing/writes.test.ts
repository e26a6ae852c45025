import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { open, project } from '../support/host'
import { isAlive } from '../support/processes'

async function setUp(options = {}) {
  const { sandbox, maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'a.txt': 'new\n' })
  const rad = faultyRad(sandbox)
  const host = await open(maintainer, { settings: { 'advanced.pathToRadBinary': rad.path }, ...options })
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
  expect(maintainer.comments(id)).toEqual(['Patient'])
  expect(host.drafts.all.value).toEqual([])
})

test('rad killed after signing the entry posts once', async () => {
  const { maintainer, id, rad, host, place } = await setUp()
  rad.on('cob update', '"$RAD" "$@"; kill -9 $$')
  await host.send(id, place, { text: 'Signed' })
  expect(maintainer.comments(id)).toEqual(['Signed'])
})

test('rad killed between storing the entry and signing it posts once, and signed', async () => {
  const { sandbox, maintainer, id, rad, host, place } = await setUp()
  const git = `git --git-dir ${maintainer.peer.storage(maintainer.rid)}`
  const sigrefs = `refs/namespaces/${maintainer.peer.nid}/refs/rad/sigrefs`
  const once = `mkdir ${sandbox.root}/once 2>/dev/null`
  rad.on(
    'cob update',
    `${once} && old=$(${git} rev-parse ${sigrefs}) && "$RAD" "$@" && ${git} update-ref ${sigrefs} $old && kill -9 $$`,
  )
  await host.send(id, place, { text: 'Unsigned at first' })
  expect(maintainer.comments(id)).toEqual(['Unsigned at first'])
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
