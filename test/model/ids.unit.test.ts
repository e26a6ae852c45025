import { describe, expect, test } from 'vitest'
import { linkIn } from '../../src/model/cobs/permalink'
import { nidIn, objectIdIn, ridIn } from '../../src/model/ids'

const rid = 'rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5'
const nid = 'z6MkoeoJRgbWQJ57EGkqzp7Pz3SdPLkdvVSWftHdfWJeqvRQ'
const id = 'abcdef0123456789abcdef0123456789abcdef01'
const site = `https://explorer.example/nodes/seed.example`

describe.each(['@', ' @\n', '`@`', '"@"', '“@”', "'@'", '<@>', '(@)', '@.', '@,', '<@>.', '**@**', '[this](@)'])(
  'written as %j,',
  (sentence) => {
    const written = (text) => sentence.replace('@', text)

    test('a patch’s id is found in each spelling', () => {
      const labelled = ['', '#', 'patch/', 'Patch ', 'patch #', 'commit: ', 'rad patch checkout ', 'rad/patches/']
      const linked = ['patches/', 'issues/', 'commits/', 'cobs/xyz.radicle.patch/'].map(
        (part) => `${site}/${rid}/${part}`,
      )
      for (const start of [...labelled, ...linked].filter((one) => !one.includes(' ') || !sentence.includes('](')))
        expect(objectIdIn(written(start + id)), start).toBe(id)
      expect(objectIdIn(written(`${site}/${rid}/patches/${id}/${'1'.repeat(40)}`)), 'with a revision').toBe(id)
    })

    test('a repository’s id is found in each spelling', () => {
      const bare = rid.slice(4)
      for (const text of [
        rid,
        bare,
        `rad://${bare}/${nid}`,
        `https://seed.example/${bare}.git`,
        `${site}/rad%3a${bare}`,
      ])
        expect(ridIn(written(text)), text).toBe(rid)
    })

    test('a node’s id is found in each spelling', () => {
      for (const text of [nid, `did:key:${nid}`, `${site}/users/did:key:${nid}`, `${site}/users/did%3Akey%3A${nid}`])
        expect(nidIn(written(text)), text).toBe(nid)
    })

    test('a link to a comment leads to it', () => {
      expect(linkIn(written(`${site}/${rid}/patches/${id}#${id}`))).toMatchObject({ type: 'post', post: id })
    })
  },
)

test.each(['revert abcdef0', 'abcdef0 is wrong', 'abcdef', 'abcdefg0', 'src/abcdef0'])('%s names no patch', (text) => {
  expect(objectIdIn(text)).toBeUndefined()
})

test.each([nid.slice(0, -1), `${nid}x`, `${nid}, ${nid.slice(0, -1)}x`, 'bob'])('%s names no one node', (text) => {
  expect(nidIn(text)).toBeUndefined()
})

test('a link to a file keeps the last character of its name', () => {
  expect(linkIn(`${site}/${rid}/tree/${id}/a_`)).toMatchObject({ path: 'a_' })
})
