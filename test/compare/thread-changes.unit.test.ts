import { expect, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { trackComment } from '../../src/compare/comment-tracking'
import { restated, spotIn } from '../../src/compare/commit-comments'
import { followedThreadCounts, threadsChangedBy } from '../../src/compare/thread-changes'
import { commitMessagePath } from '../../src/model/cobs/discussion'
import { plainHistory } from '../support/history'

const line = (first, last = first) => ({ first, last })
const text = (name) => numbered(9, name)

/** Two revisions of two commits. The second rewords the first commit, and does to each file what its name says. */
function revised() {
  const { diffs, series, commit } = plainHistory()
  const base = commit(undefined, { cut: text('cut'), restored: text('restored'), deleted: text('deleted') })
  const without = (name) => text(name).replace(`${name} 3\n`, '')
  const kept = { same: text('same'), cut: without('cut') }
  const added = Object.fromEntries(['moved', 'changed', 'shortened', 'shifted'].map((name) => [name, text(name)]))
  const first = series(base, [
    ['Keep\n\nA reason.', kept],
    ['Add', { ...added, restored: without('restored'), deleted: without('deleted') }],
  ])
  const second = series(base, [
    ['Keep things\n\nA reason.', kept],
    [
      'Add',
      {
        moved: 'see elsewhere\n',
        elsewhere: `title\n${text('moved')}`,
        changed: text('changed').replace('changed 3', 'three'),
        shortened: without('shortened'),
        shifted: `title\n${text('shifted')}`,
        deleted: null,
      },
    ],
  ])
  const on = (path, lines = line(3), side = 'new', at = first.head) => ({ commit: at, path, side, lines })
  const locations = {
    ...Object.fromEntries(['same', 'deleted', ...Object.keys(added)].map((name) => [name, on(name)])),
    cut: on('cut', line(3), 'old'),
    restored: on('restored', line(3), 'old'),
    subject: on(commitMessagePath, line(3), 'new', first.ids[0]),
    reason: on(commitMessagePath, line(5), 'new', first.ids[0]),
    wholeSame: { ...on('same'), lines: undefined },
    wholeMoved: { ...on('moved'), lines: undefined },
  }
  const comments = Object.entries(locations).map(([id, location]) => ({ id, location }))
  const revisions = [
    { ...first, comments: [], reviews: [{ comments }] },
    { ...second, comments: [], reviews: [] },
  ]
  const shown = (name, path = name, at = second.head) =>
    spotIn(diffs, { revision: second, side: 'new', commit: at, path }, first, locations[name])
  return { diffs, first, second, locations, shown, patch: { revisions } }
}

test('a thread follows a file that moves and leaves a stub', async () => {
  const { diffs, patch, locations, shown } = revised()
  expect(await trackComment(diffs, patch, patch.revisions[0], locations.moved)).toMatchObject({
    outdated: false,
    spot: { path: 'elsewhere', lines: line(4) },
  })
  expect(await shown('moved'), 'in the stub').toBeUndefined()
  expect(await shown('wholeMoved', 'elsewhere'), 'a thread on the whole file').toBeDefined()
  const counts = await followedThreadCounts(diffs, patch)
  expect(counts({ path: 'elsewhere' }).unresolved).toBe(2)
  expect(counts({ path: 'moved' }).unresolved).toBe(0)
})

test('a later revision shows a thread whose lines changed, with what stands in their place', async () => {
  const { shown, second } = revised()
  expect(await shown('changed')).toMatchObject({ lines: line(3), instead: ['three'] })
  expect(await shown('shortened')).toMatchObject({ lines: line(2), instead: [] })
  expect(await shown('deleted')).toEqual({ commit: second.head, path: 'deleted', instead: [] })
  expect((await shown('shifted')).instead, 'lines that only moved').toBeUndefined()
})

test('a thread on a message follows its commit, and shows on no other', async () => {
  const { shown, second } = revised()
  const [reworded, other] = second.ids
  expect(await shown('subject', commitMessagePath, reworded)).toMatchObject({ instead: ['Keep things'] })
  expect(await shown('reason', commitMessagePath, reworded)).toMatchObject({ lines: line(5), instead: undefined })
  expect(await shown('subject', commitMessagePath, other)).toBeUndefined()
})

test('a new revision changes the threads whose lines, removal or message it changes', async () => {
  const { diffs, patch, second } = revised()
  const before = { revisions: patch.revisions.slice(0, 1) }
  const changed = await threadsChangedBy(diffs, before, second)
  expect([...changed].sort()).toEqual(['changed', 'deleted', 'restored', 'shortened', 'subject', 'wholeMoved'])
  expect(await threadsChangedBy(diffs, patch, second), 'what an earlier revision changed').toEqual(new Set())
})

test('a comment is restated for another revision only where that has its lines', async () => {
  const { diffs, first, second, locations } = revised()
  const inSecond = (name) => restated(diffs, first, locations[name], second)
  expect(await inSecond('shifted')).toEqual({ commit: second.head, path: 'shifted', side: 'new', lines: line(4) })
  expect(await inSecond('cut')).toEqual({ ...locations.cut, commit: second.head })
  expect(await inSecond('changed')).toEqual(locations.changed)
})
