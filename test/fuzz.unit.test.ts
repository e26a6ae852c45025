import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Author } from '../sandbox/forge.ts'
import { parseDiff } from '../src/git/changes'
import { decodeAddress, encodeAddress } from '../src/git/file-address'
import { parseLog } from '../src/git/history'
import { batchParser, parseCommit, parseTree } from '../src/git/objects'
import { objectIdIn, oidPattern, ridIn, ridPattern } from '../src/model/ids'
import { parseRequest } from '../src/protocol/messages'
import { readJob } from '../src/radicle/storage/job'
import { signerOf } from '../src/radicle/storage/signature'
import { parseSignedRefs } from '../src/radicle/storage/signed-refs'

const runs = { numRuns: 1000 }
const oid = fc.stringMatching(/^[0-9a-f]{40}$/)
const text = fc.string({ unit: 'binary' })
const author = new Author('sample')

/** A valid sample with some bytes changed, added or removed, which reaches further than noise does. */
const damaged = (sample) =>
  fc.array(fc.tuple(fc.nat(), fc.nat(4), fc.uint8Array({ maxLength: 4 })), { maxLength: 4 }).map((edits) =>
    edits.reduce((bytes, [position, removed, added]) => {
      const at = position % (bytes.length + 1)
      return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)])
    }, Buffer.from(sample)),
  )

test('a damaged signature envelope names its true signer or none', async () => {
  const tree = 'a'.repeat(40)
  const [begin, ...rest] = author.envelope(tree).split('\n')
  const wrap = (bytes) => `${begin}\n${bytes.toString('base64')}\n${rest.at(-1)}`
  const body = Buffer.from(rest.slice(0, -1).join(''), 'base64')
  expect(await signerOf(wrap(body), tree)).toBe(author.nid)
  await fc.assert(
    fc.asyncProperty(damaged(body), async (bytes) => {
      expect([author.nid, undefined]).toContain(await signerOf(wrap(bytes), tree))
      expect(await signerOf(wrap(bytes), 'b'.repeat(40))).toBeUndefined()
    }),
    runs,
  )
})

test('damaged job entries give runs or problems, and never another’s run', async () => {
  const [root, tip, rootTree, tipTree, request, action, commit] = [...'1234567'].map((digit) => digit.repeat(40))
  const entry = (tree, parent) =>
    `tree ${tree}\nparent ${parent}\ncommitter a <a> 1 +0000\ngpgsig ${author.envelope(tree)}\n\nRun\n\nRad-Related: ${commit}\n`
  const treeOf = (blob) => Buffer.concat([Buffer.from('100644 0\0'), Buffer.from(blob, 'hex')])
  const sound = {
    [root]: ['commit', entry(rootTree, commit)],
    [tip]: ['commit', entry(tipTree, root)],
    [rootTree]: ['tree', treeOf(request)],
    [tipTree]: ['tree', treeOf(action)],
    [request]: ['blob', JSON.stringify({ Request: { oid: commit } })],
    [action]: ['blob', JSON.stringify({ Run: { uuid: 'u', log: 'https://ci.example' } })],
  }
  const read = (objects) =>
    readJob(
      async (id) => objects[id] && { type: objects[id][0], data: Buffer.from(objects[id][1]) },
      root,
      commit,
      new Map([[author.nid, tip]]),
    )
  expect((await read(sound)).runs).toHaveLength(1)
  const variants = Object.entries(sound).map(([id, [type, data]]) =>
    damaged(data).map((bytes) => ({ ...sound, [id]: [type, bytes] })),
  )
  const looped = fc.constant({ ...sound, [tip]: ['commit', entry(tipTree, tip)] })
  const anyJson = fc.json().map((json) => ({ ...sound, [action]: ['blob', json] }))
  await fc.assert(
    fc.asyncProperty(fc.oneof(...variants, looped, anyJson), async (objects) => {
      expect((await read(objects)).runs.filter(({ run }) => run.node !== author.nid || run.result)).toEqual([])
    }),
    runs,
  )
})

test('objects come out of cat-file whole, however its output is cut', () => {
  fc.assert(
    fc.property(fc.array(fc.option(fc.uint8Array())), fc.integer({ min: 1, max: 60 }), (blobs, size) => {
      const parts = blobs.flatMap((blob) =>
        blob ? [`${'a'.repeat(40)} blob ${blob.length}\n`, blob, '\n'] : ['x missing\n'],
      )
      const output = Buffer.concat(parts.map((part) => Buffer.from(part)))
      const read = []
      const feed = batchParser(100, (object) => read.push(object ? new Uint8Array(object.data) : null))
      for (let at = 0; at < output.length; at += size) feed(output.subarray(at, at + size))
      expect(read).toEqual(blobs)
    }),
    runs,
  )
})

test('damaged git output is read without a crash, and gives only well-formed ids', () => {
  const id = 'a'.repeat(40)
  const samples = [
    `:100644 100644 ${id} ${id} R90\0a\0b\0` + '1\t2\t\0a\0b\0',
    `${id}\n${id}\n1\nname\nsubject\nbody\0`,
    `${id} refs/cobs/xyz.radicle.patch/${id}\n`,
    `${id} blob 3\nabc\n`,
    `100644 name\0${'x'.repeat(20)}`,
  ]
  fc.assert(
    fc.property(fc.oneof(...samples.map(damaged)), (bytes) => {
      for (const parse of [parseDiff, parseCommit, parseTree, batchParser(10, () => undefined)]) parse(bytes)
      parseLog(bytes.toString())
      expect([...parseSignedRefs(bytes).patch].flat().filter((found) => !oidPattern.test(found))).toEqual([])
    }),
    runs,
  )
})

test('a file’s address survives any path', () => {
  fc.assert(
    fc.property(fc.record({ dir: text, path: text, blob: oid }), (address) => {
      expect(encodeAddress(address)).toMatch(/^[\w-]+$/)
      expect(decodeAddress(encodeAddress(address))).toEqual(address)
    }),
    runs,
  )
})

test('a damaged address is refused or well-formed', () => {
  fc.assert(
    fc.property(damaged(JSON.stringify({ dir: '/d', path: 'p', blob: 'a'.repeat(40) })), (bytes) => {
      expect(decodeAddress(bytes.toString('base64url'))?.blob ?? 'a'.repeat(40)).toMatch(oidPattern)
    }),
    runs,
  )
})

test('what is found in a pasted link is an id, never a flag', () => {
  const rid = 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5'
  fc.assert(
    fc.property(damaged(`https://a.example/${rid}/patches/${'a'.repeat(40)}`), (bytes) => {
      expect(ridIn(bytes.toString()) ?? rid).toMatch(ridPattern)
      expect(objectIdIn(bytes.toString()) ?? 'a').toMatch(/^[0-9a-f]+$/)
    }),
    runs,
  )
})

test('a page’s message is refused, or holds only what its method takes', () => {
  const method = fc.constantFrom('command', 'select', 'saveDraft', 'change', 'constructor', '__proto__')
  const value = fc.oneof(fc.anything(), oid, fc.constantFrom('fetch', 'clone', '--force'))
  const params = fc.oneof(
    fc.anything(),
    fc.dictionary(fc.constantFrom('name', 'revision', 'commit', 'root', 'place'), value),
  )
  fc.assert(
    fc.property(fc.oneof(fc.anything(), fc.record({ id: fc.nat(), method, params })), (message) => {
      const request = parseRequest(message)
      if (request?.method === undefined) return
      expect(['command', 'select']).toContain(request.method)
      expect(request.params).not.toHaveProperty('root')
      expect(request.params.name).not.toBe('clone')
      expect(request.params.revision ?? 'a'.repeat(40)).toMatch(oidPattern)
    }),
    { numRuns: 5000 },
  )
})
