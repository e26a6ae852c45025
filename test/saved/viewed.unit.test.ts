import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { Viewed } from '../../src/saved/viewed'
import { hashOf } from '../../src/system/files'
import { Scheduler } from '../../src/system/scheduler'
import { plainHistory } from '../support/history'
import { newSandbox } from '../support/host'

// Two functions with the same body, so that the lines around a change do not tell where it is.
const body = numbered(8, '  step')
const code = (first = '', second = '') =>
  `  one() {\n${body}${first}${body}  }\n  two() {\n${body}${second}${body}  }\n`
const [added, header] = ['  check()\n', 'import x\n']

function setUp() {
  const { diffs, series, commit } = plainHistory()
  const base = commit(undefined, { a: code() })
  const newBase = commit(base, { a: header + code() })
  const patch = (on, a) => ({ id: 'a'.repeat(40), revisions: [series(on, [['Change', { a }]])] })
  const folder = newSandbox().folder('data')
  const viewed = new Viewed(folder, new Scheduler())
  onTestFinished(() => viewed.dispose())
  const ticked = (of) => expect.poll(() => viewed.progress(diffs, of)?.paths.has('a'))
  return { diffs, base, newBase, patch, folder, viewed, ticked, first: patch(base, code(added)) }
}

test('a tick outlasts a shift of its change, but not a move', async () => {
  const { diffs, base, newBase, patch, viewed, ticked, first } = setUp()
  await viewed.set(diffs, first, 'a', true)
  await ticked(patch(newBase, header + code(added))).toBe(true)
  await ticked(patch(base, code('', added))).toBe(false)
  await ticked(patch(newBase, header + code('', added))).toBe(false)
})

test('a tick of version 1 stays, belongs to its place from then on, and can be taken back', async () => {
  const { diffs, base, patch, folder, viewed, ticked, first } = setUp()
  const change = hashOf('a', (await diffs.fingerprints(first.revisions[0])).get('a'))
  mkdirSync(join(folder, 'viewed', 'v1'), { recursive: true })
  writeFileSync(join(folder, 'viewed', 'v1', `${first.id}-${change}`), '')
  await viewed.reload()
  await ticked(first).toBe(true)
  await viewed.reload()
  await ticked(patch(base, code('', added))).toBe(false)
  await viewed.set(diffs, first, 'a', false)
  expect(viewed.progress(diffs, first)).toBeUndefined()
})
