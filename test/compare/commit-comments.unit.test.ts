import { expect, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { locationOf, spotIn } from '../../src/compare/commit-comments'
import { plainHistory } from '../support/history'

const line = (number) => ({ first: number, last: number })

/** The first commit adds two lines on top. The second adds a file, and the third rewrites one of those and `line 5`. */
function setUp() {
  const { diffs, series, commit } = plainHistory()
  const base = commit(undefined, { a: numbered(9) })
  const revision = series(base, [
    ['First', { a: `stays here\npasses by\n${numbered(9)}` }],
    ['Second', { b: 'other\n' }],
    ['Third', { a: `on top\nstays here\nrewritten\n${numbered(9).replace('line 5', 'five')}` }],
  ])
  const [first, second, third] = revision.ids
  const pane = (side, at, within?) => ({ revision, side, commit: at, path: 'a', within })
  const panes = {
    rightOfFirst: pane('new', first, first),
    leftOfThird: pane('old', second, third),
    rightOfThird: pane('new', third, third),
    left: pane('old', base),
    right: pane('new', third),
  }
  /** The line on which each pane shows it. */
  const shown = async (location) => {
    const found = {}
    for (const [name, one] of Object.entries(panes))
      found[name] = (await spotIn(diffs, one, revision, location))?.lines.first
    return found
  }
  return {
    diffs,
    revision,
    first,
    head: third,
    panes,
    shown,
    store: (where, at) => locationOf(diffs, panes[where], line(at)),
  }
}

test('a comment on a line that lasts is stored on the revision’s head, and shows in every diff that has the line', async () => {
  const { store, shown, head } = setUp()
  const location = await store('rightOfFirst', 1)
  expect(location).toEqual({ commit: head, path: 'a', side: 'new', lines: line(2) })
  expect(await shown(location)).toEqual({ rightOfFirst: 1, rightOfThird: 2, right: 2 })
})

test('a comment on a line that a commit takes from the base is stored on the revision’s old side', async () => {
  const { store, shown, head } = setUp()
  const location = await store('leftOfThird', 7)
  expect(location).toEqual({ commit: head, path: 'a', side: 'old', lines: line(5) })
  expect(await shown(location)).toEqual({ leftOfThird: 7, left: 5 })
})

test.each(['rightOfFirst', 'leftOfThird'])(
  'a comment in %s on a line that comes and goes is stored on the commit that added it',
  async (where) => {
    const { store, shown, first } = setUp()
    const location = await store(where, 2)
    expect(location).toEqual({ commit: first, path: 'a', side: 'new', lines: line(2) })
    expect(await shown(location)).toEqual({ rightOfFirst: 2, leftOfThird: 2, right: 3 })
  },
)

test('the whole diff names the commit of a comment whose lines it does not have', async () => {
  const { diffs, revision, panes, store, first } = setUp()
  expect(await spotIn(diffs, panes.right, revision, await store('rightOfFirst', 2))).toMatchObject({ from: first })
})
