import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Author } from '../../sandbox/forge.ts'
import { activityOf } from '../../src/model/cobs/activity'
import { postsOf } from '../../src/model/cobs/cob'
import { Failure } from '../../src/model/failure'
import { oidPattern } from '../../src/model/ids'
import { age, ago, fullDate } from '../../src/model/time'
import { parseCob } from '../../src/radicle/cob-json'
import { parseInbox } from '../../src/radicle/inbox'
import { readProject } from '../../src/radicle/project'
import { latestAlias } from '../../src/radicle/storage/alias'
import { entryOrNothing } from '../../src/radicle/storage/entry'
import { pastIdentities } from '../../src/radicle/storage/past-identity'
import { parseSignedRefs } from '../../src/radicle/storage/signed-refs'
import { damaged, fuzz } from '../support/fuzz'

/** What the real rad printed for a patch with revisions, reviews and a merge, an issue, an identity and an inbox. */
const printed = JSON.parse(readFileSync('test/fixtures/rad-output.json', 'utf8'))
const oid = fc.stringMatching(/^[0-9a-f]{40}$/)
const peer = new Author('peer')

const pathsIn = (value, path = []) =>
  value && typeof value === 'object'
    ? Object.entries(value).flatMap(([key, inner]) => [[...path, key], ...pathsIn(inner, [...path, key])])
    : []

/** The sample as JSON, with some of its values replaced or left out, or with some of its bytes damaged. */
function altered(sample) {
  const extremes = fc.constantFrom(undefined, null, '', '__proto__', '--force', -1, 1e20, 0.5, [], {})
  const change = fc.tuple(fc.constantFrom(...pathsIn(sample)), fc.oneof(extremes, oid, fc.jsonValue({ maxDepth: 2 })))
  const reshaped = fc.array(change, { minLength: 1, maxLength: 3 }).map((changes) => {
    const copy = structuredClone(sample)
    for (const [path, value] of changes) {
      const parent = path.slice(0, -1).reduce((found, key) => found?.[key], copy)
      if (parent && typeof parent === 'object') parent[path.at(-1)] = structuredClone(value)
    }
    return JSON.stringify(copy)
  })
  return fc.oneof(reshaped, damaged(JSON.stringify(sample)).map(String))
}

/** A reader may refuse with a message for the person, and in no other way. */
async function orRefused(read) {
  try {
    return await read()
  } catch (error) {
    expect(error).toBeInstanceOf(Failure)
    return undefined
  }
}

test.each(['patch', 'issue'])('an altered %s is refused, or can be shown', async (kind) => {
  const { id, json } = printed[kind]
  expect([...postsOf(parseCob(kind, id, JSON.stringify(json)))].length).toBeGreaterThan(2)
  await fuzz(altered(json), async (line) => {
    const cob = await orRefused(() => parseCob(kind, id, line))
    if (!cob) return false
    const now = Date.now()
    const posts = [...postsOf(cob)].map(({ post }) => post)
    const commits = kind === 'patch' ? cob.revisions.flatMap(({ base, head }) => [base, head]) : []
    expect([...posts.map((post) => post.id), ...commits].filter((found) => !oidPattern.test(found))).toEqual([])
    expect(cob.updatedAt).toBeLessThan(now + 3_600_000)
    const times = activityOf(cob, [], []).flatMap(({ at }) => [age(at, now), ago(at, now), fullDate(at)])
    expect(times.join()).not.toMatch(/NaN|Infinity/)
    return true
  })
})

test('an altered identity is refused, or names its delegates and its branch', async () => {
  const rad = { json: () => Promise.reject(new Failure('unreadable', 'rad cannot read it either.')) }
  await fuzz(altered(printed.identity), async (text) => {
    const past = await pastIdentities(async () => ({ data: Buffer.from(text) }))({ identity: 'a'.repeat(40) })
    const project = await orRefused(() => readProject(rad, 'rad:z', text))
    if (!project) return false
    expect(project.defaultBranch).toBeTypeOf('string')
    expect(past, 'the two readers agree').toEqual({
      delegates: project.delegates,
      defaultBranch: project.defaultBranch,
    })
    return true
  })
})

test('a damaged inbox gives only numbers that rad can be asked about', async () => {
  await fuzz(damaged(printed.inbox), (bytes) => {
    const rows = parseInbox(bytes.toString())
    expect(rows.filter(({ number }) => !/^\d+$/.test(number))).toEqual([])
    return rows.length > 0
  })
})

const line = (tip, name) => `${tip} refs/${name}\n`

test('damage to signed refs costs only the lines that it touches', async () => {
  const ids = [...'123456789abc'].map((digit) => digit.repeat(40))
  const lines = ids.map((id) => line(id, `cobs/xyz.radicle.patch/${id}`))
  await fuzz(damaged([...lines, line(ids[0], 'heads/main')].join('')), (bytes) => {
    const { patch, branch } = parseSignedRefs(bytes)
    const whole = ids.filter((_, index) => `\n${bytes.toString('latin1')}`.includes(`\n${lines[index]}`))
    expect(whole.filter((id) => !patch.has(id))).toEqual([])
    expect([...[...patch].flat(), ...branch.values()].filter((id) => !oidPattern.test(id))).toEqual([])
    return patch.size > 0
  })
})

test('the alias is that of the entry written last, whatever else the signed refs list', async () => {
  const write = fc.record({ id: fc.nat(80), type: fc.constantFrom('entry', 'entry', 'push', 'delete') })
  await fuzz(
    fc.array(write, { minLength: 1, maxLength: 150, size: 'max' }),
    async (writes) => {
      const refs = new Map()
      const tipOf = (index) => String(index).padStart(40, '0')
      const lists = writes.map(({ id, type }, index) => {
        const name = type === 'push' ? `heads/${id}` : `cobs/xyz.radicle.patch/${tipOf(id)}`
        if (type === 'delete') refs.delete(name)
        else refs.set(name, tipOf(index))
        return Buffer.from(
          [...refs.keys()]
            .sort()
            .map((key) => line(refs.get(key), key))
            .join(''),
        )
      })
      const read = async (name) => {
        const back = /~(\d+):refs$/.exec(name)?.[1]
        return {
          data: back
            ? lists.at(-1 - Number(back))
            : Buffer.from(`author as${Number(name)} <a@${peer.nid}> 1 +0000\n\n`),
        }
      }
      const alias = await latestAlias(read, peer.nid, 'head', lists.at(-1))
      if (alias) expect(alias).toBe(`as${writes.findLastIndex(({ type }) => type === 'entry')}`)
      if (writes.at(-1).type === 'entry') expect(alias).toBeDefined()
      return alias
    },
    200,
  )
})

test('a damaged entry is passed over, or has its true signer or none', async () => {
  const [id, tree, blob] = [...'123'].map((digit) => digit.repeat(40))
  const sound = {
    [id]: ['commit', `tree ${tree}\ncommitter a <a> 1 +0000\ngpgsig ${peer.envelope(tree)}\n\nEdit\n`],
    [tree]: ['tree', Buffer.concat([Buffer.from('100644 0\0'), Buffer.from(blob, 'hex')])],
    [blob]: ['blob', JSON.stringify({ type: 'edit', title: 'Title' })],
  }
  const variants = Object.entries(sound).map(([name, [type, data]]) =>
    damaged(data).map((bytes) => ({ ...sound, [name]: [type, bytes] })),
  )
  await fuzz(fc.oneof(...variants), async (objects) => {
    const read = async (name) => objects[name] && { type: objects[name][0], data: Buffer.from(objects[name][1]) }
    const entry = await entryOrNothing(read, id)
    expect([peer.nid, undefined]).toContain(entry?.signer)
    if (entry && !entry.signer) expect(entry.actions).toEqual([])
    return entry?.actions[0]?.type === 'edit'
  })
})
