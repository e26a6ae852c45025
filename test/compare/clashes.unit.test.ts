import { shallowRef } from '@vue/reactivity'
import { expect, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { clashesWith } from '../../src/compare/clashes'
import { Trials } from '../../src/compare/trial-merge'
import { noMergeSettings } from '../../src/git/merge-settings'
import { readChangedPaths, readSizes } from '../../src/git/span-changes'
import { PatchChanges } from '../../src/state/patch-changes'
import { plainHistory } from '../support/history'
import { newLog } from '../support/host'

/** Twenty lines, with these put in by their numbers. */
const text = (edits = {}) =>
  numbered(20)
    .split('\n')
    .map((line, index) => edits[index + 1] ?? line)
    .join('\n')

function started() {
  const made = plainHistory()
  const base = made.commit(undefined, { a: text(), b: text() })
  return { ...made, base, change: (files, from = base) => made.series(from, [['Change', files]]) }
}

test('patches clash only where they conflict with each other, and not where one conflicts with the target', async () => {
  const { diffs, commit, base, change } = started()
  const main = commit(base, { a: text({ 2: 'landed', 18: 'main' }) })
  const own = change({ a: text({ 2: 'mine', 10: 'mine', 18: 'main' }), b: text({ 1: 'mine' }) }, main)
  const others = {
    sameLine: change({ a: text({ 10: 'theirs' }) }),
    otherLine: change({ a: text({ 14: 'theirs' }) }),
    withTargetOnly: change({ a: text({ 18: 'theirs' }) }),
    withBoth: change({ a: text({ 18: 'theirs' }), b: null }),
    landed: change({ a: text({ 2: 'landed' }) }),
  }
  const found = await clashesWith(await Trials.open(diffs, noMergeSettings), main, own, Object.values(others))
  expect(Object.fromEntries(Object.keys(others).map((name, index) => [name, found[index]]))).toEqual({
    sameLine: ['a'],
    otherLine: [],
    withTargetOnly: [],
    withBoth: ['b'],
    landed: [],
  })
})

test('paths and sizes keep their places among spans that are empty or have not arrived', async () => {
  const { diffs, base, change } = started()
  const absent = { base, head: 'f'.repeat(40) }
  const spans = [absent, { base, head: base }, change({ a: null, ':1': text() }), change({ b: text({ 1: 'x' }) })]
  expect(await readChangedPaths(diffs.storage, spans)).toEqual([undefined, [], [':1', 'a'], ['b']])
  expect(await readSizes(diffs.storage, spans)).toEqual([undefined, 0, 0, 2])
})

test('two patches make the same change on any base, but not by adding one line in different places', async () => {
  const { diffs, commit, base, change } = started()
  const added = (line, more = {}) => ({ a: text({ ...more, [line]: `${text().split('\n')[line - 1]}\nadded` }) })
  const moved = commit(base, { a: text({ 1: 'one\nmore' }) })
  const [one, rebased, elsewhere] = [
    change(added(9)),
    change(added(9, { 1: 'one\nmore' }), moved),
    change(added(15)),
  ].map((revision) => ({ id: revision.id, status: 'open', revisions: [revision] }))
  const patches = shallowRef([one, rebased, elsewhere])
  const changes = new PatchChanges({ storage: diffs.storage, patches, reads: () => 1, log: newLog() })
  await expect.poll(() => changes.sameChangeAs(one)).toEqual([rebased])
  expect(changes.sameChangeAs(elsewhere)).toEqual([])
})
