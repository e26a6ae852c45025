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
import { damaged, fuzz } from './support/fuzz'

const runs = { numRuns: 1000 }
const oid = fc.stringMatching(/^[0-9a-f]{40}$/)
const text = fc.string({ unit: 'binary' })
const author = new Author('sample')

test('a damaged signature envelope names its true signer or none', async () => {
  const tree = 'a'.repeat(40)
  const [begin, ...rest] = author.envelope(tree).split('\n')
  const wrap = (bytes) => `${begin}\n${bytes.toString('base64')}\n${rest.at(-1)}`
  const body = Buffer.from(rest.slice(0, -1).join(''), 'base64')
  expect(await signerOf(wrap(body), tree)).toBe(author.nid)
  await fuzz(damaged(body), async (bytes) => {
    const signer = await signerOf(wrap(bytes), tree)
    expect([author.nid, undefined]).toContain(signer)
    expect(await signerOf(wrap(bytes), 'b'.repeat(40))).toBeUndefined()
    return signer
  })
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
  await fuzz(fc.oneof(...variants, looped, anyJson), async (objects) => {
    const found = (await read(objects)).runs
    expect(found.filter(({ run }) => run.node !== author.nid || run.result)).toEqual([])
    return found.length
  })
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

const id = 'a'.repeat(40)

function batchOf(bytes) {
  const objects = []
  batchParser(10, (object) => objects.push(object?.data.toString()))(bytes)
  return objects
}

const gitSamples = [
  [
    'a diff',
    `:100644 100644 ${id} ${id} R90\0a\0b\0` + '1\t2\t\0a\0b\0',
    (bytes) => parseDiff(bytes).files[0]?.path,
    'b',
  ],
  ['a log', `${id}\n${id}\n1\nname\nsubject\nbody\0`, (bytes) => parseLog(bytes.toString())[0]?.subject, 'subject'],
  ['a commit', `tree ${id}\ncommitter a <a> 1 +0000\n\nSubject\n`, (bytes) => parseCommit(bytes).tree, id],
  ['a tree', `100644 name\0${'x'.repeat(20)}`, (bytes) => parseTree(bytes)[0]?.name, 'name'],
  ['a batch of objects', `${id} blob 3\nabc\n`, (bytes) => batchOf(bytes)[0], 'abc'],
]

test.each(gitSamples)('%s is read without a crash, damaged or not', async (_, sample, read, expected) => {
  expect(read(Buffer.from(sample))).toBe(expected)
  const others = fc.oneof(...gitSamples.map(([, other]) => damaged(other)))
  await fuzz(fc.oneof(damaged(sample), others), (bytes) => read(bytes) === expected)
})

test('damaged signed refs give only well-formed ids', async () => {
  await fuzz(damaged(`${id} refs/cobs/xyz.radicle.patch/${id}\n`), (bytes) => {
    const found = [...parseSignedRefs(bytes).patch].flat()
    expect(found.filter((one) => !oidPattern.test(one))).toEqual([])
    return found.length
  })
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

test('a damaged address is refused or well-formed', async () => {
  await fuzz(damaged(JSON.stringify({ dir: '/d', path: 'p', blob: id })), (bytes) => {
    const address = decodeAddress(bytes.toString('base64url'))
    if (address?.blob !== undefined) expect(address.blob).toMatch(oidPattern)
    return address?.blob
  })
})

test.each([
  ['a repository’s', ridIn, ridPattern],
  ['a patch’s', objectIdIn, /^[0-9a-f]+$/],
])('what is found in a pasted link is %s id, never a flag', async (_, find, pattern) => {
  await fuzz(damaged(`https://a.example/rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5/patches/${id}`), (bytes) => {
    const found = find(bytes.toString())
    if (found !== undefined) expect(found).toMatch(pattern)
    return found
  })
})

const value = fc.oneof(fc.anything(), oid, fc.constantFrom('fetch', 'clone', '--force'))

test.each([
  ['select', { revision: id }],
  ['command', { name: 'fetch', revision: id }],
])('a page’s message like %s is refused, or holds only what its method takes', async (sound, soundParams) => {
  const method = fc.oneof(fc.constant(sound), fc.constantFrom('saveDraft', 'change', 'constructor', '__proto__'))
  const changes = fc.dictionary(fc.constantFrom('name', 'revision', 'commit', 'root', 'place'), value, { maxKeys: 2 })
  const params = fc.oneof(
    fc.anything(),
    changes.map((changed) => ({ ...soundParams, ...changed })),
  )
  const message = fc.oneof(fc.anything(), { arbitrary: fc.record({ id: fc.nat(), method, params }), weight: 4 })
  await fuzz(
    message,
    (sent) => {
      const request = parseRequest(sent)
      if (request?.method === undefined) return false
      expect(request.method).toBe(sound)
      expect(request.params).not.toHaveProperty('root')
      expect(request.params.name).not.toBe('clone')
      expect(request.params.revision ?? id).toMatch(oidPattern)
      return true
    },
    2500,
  )
})
