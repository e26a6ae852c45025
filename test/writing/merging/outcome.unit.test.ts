import { rmSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { conflictKey } from '../../../src/compare/combine'
import { passGate } from '../../../src/compare/gate'
import { prospectsOf } from '../../../src/compare/landed'
import { standIn } from '../../../src/compare/scratch'
import { Stacks } from '../../../src/compare/stacks'
import { Trials } from '../../../src/compare/trial-merge'
import { noMergeSettings } from '../../../src/git/merge-settings'
import { listCommits } from '../../../src/writing/merging/listing'
import { agreeOutcome, outcomeOf } from '../../../src/writing/merging/outcome'
import { seriesOf } from '../../../src/writing/merging/series'
import { plainHistory } from '../../support/history'

/** Twenty numbered lines, of which some are replaced. */
const text = (changes = {}) => numbered(20).replace(/line (\d+)/g, (line, number) => changes[number] ?? line)

function patchOf(id, spans, more = {}) {
  const revisions = [spans].flat().map((span, index) => ({
    ...span,
    id: `${id}${index}`,
    author: more.author ?? 'author',
    at: more.at ?? 1,
    reviews: [],
  }))
  return { id, title: id, author: 'author', status: 'open', merges: [], revisions, ...more }
}

function start() {
  const history = plainHistory()
  const { diffs, git } = history
  /** The last of the patches, to be merged into `main`. */
  const merging = async (main, ...given) => {
    const patches = given.map((patch) => (patch.revisions ? patch : patchOf('patch', patch)))
    const top = { patch: patches.at(-1), revision: patches.at(-1).revisions.at(-1) }
    const trials = await Trials.open(diffs, noMergeSettings)
    const series = await seriesOf(trials, await Stacks.read(diffs, patches, main), top, () => true)
    const by = async (method, answers = new Map()) => {
      const { result, replayed, clearance } = await outcomeOf(series, method, answers)
      const commits = listCommits(series, top, method, { replayed })
      const file = (path) => trials.scratch.text(['show', `${result.tree}:${path}`])
      const files = () => trials.scratch.lines(['ls-tree', '-r', '--name-only', result.tree])
      const listed = commits.map(({ subject, leftOut }) => (leftOut ? `${subject} (${leftOut})` : subject))
      return {
        ...result,
        clearance,
        listed,
        file,
        files,
        messages: replayed?.steps.map(({ message }) => message.trim()),
      }
    }
    const prospect = async () => (await prospectsOf(trials, series.stacks, [series.parts]))[0]
    return { series, by, prospect }
  }
  const treeOf = (commit) => git('rev-parse', `${commit}^{tree}`)
  const mergeCommit = (first, second, files) =>
    git('commit-tree', '-p', first, '-p', second, '-m', 'Merge main', treeOf(history.commit(first, files)))
  const root = history.commit(undefined, { a: text(), b: text() })
  return { ...history, root, merging, treeOf, mergeCommit }
}

describe('has it landed?', () => {
  const one = ['One', { a: text({ 2: 'one' }) }]
  const two = ['Two', { a: text({ 2: 'one', 12: 'two' }) }]
  const on = (changes) => ['Later', { a: text(changes) }]

  test.each([
    ['it was squashed', [two], 'landed'],
    ['each commit was picked', [one, two], 'landed'],
    ['each was picked, and that code has changed since', [one, two, on({ 2: 'later', 12: 'two' })], 'landed'],
    ['each was picked and reverted', [one, two, one, on({})], 'merges'],
    ['one was changed since, and the other reverted', [one, two, one, on({ 2: 'later' })], 'conflicts'],
    ['one was changed since, and the other undone in passing', [one, two, on({ 2: 'later' })], 'conflicts'],
    ['one was reverted before both lines changed', [one, two, one, on({ 2: 'later', 12: 'later' })], 'conflicts'],
    ['only one was picked', [one], 'merges'],
    ['one was picked at another indent', [on({ 2: '  one' }), on({ 2: '  one', 12: 'two' })], 'conflicts'],
  ])('when %s', async (_, onMain, type) => {
    const { root, series, merging } = start()
    const { prospect } = await merging(series(root, onMain).head, series(root, [one, two]))
    expect(await prospect()).toMatchObject({ type })
  })

  test('the equals of its commits are named', async () => {
    const { root, series, merging } = start()
    const main = series(root, [one, two, on({ 2: 'later', 12: 'two' })])
    const { prospect } = await merging(main.head, series(root, [one, two]))
    expect(await prospect()).toEqual({ type: 'landed', equals: main.ids.slice(0, 2), changedSince: true })
  })

  test('not when the same line was added at another place', async () => {
    const { root, series, merging } = start()
    const main = series(root, [on({ 12: 'line 12\nadded' }), on({ 2: 'later', 12: 'line 12\nadded' })])
    const { prospect } = await merging(main.head, series(root, [on({ 2: 'line 2\nadded' })]))
    expect(await prospect()).toEqual({ type: 'conflicts' })
  })

  test('not when its only commit is empty, until the target has that too', async () => {
    const { root, series, merging } = start()
    const patch = series(root, [['Mark the release']])
    expect(await (await merging(root, patch)).prospect()).toEqual({ type: 'merges' })
    const main = series(root, [one, ['Mark the release']]).head
    expect(await (await merging(main, patch)).prospect()).toMatchObject({ type: 'landed' })
  })
})

describe('a rebase', () => {
  test('leaves out picked commits that would conflict one by one', async () => {
    const { root, series, merging } = start()
    const picked = [
      ['One', { a: text({ 2: 'one' }) }],
      ['Two', { a: text({ 2: 'two' }) }],
    ]
    const { by } = await merging(series(root, picked).head, series(root, [...picked, ['Three', { c: '' }]]))
    expect((await by('rebase')).listed).toEqual(['One (applied)', 'Two (applied)', 'Three'])
  })

  test('folds each kind of fixup, found by subject, by id or through another fixup', async () => {
    const { root, series, merging } = start()
    const first = series(root, [
      ['First', { c: '1' }],
      ['Second', { d: '1' }],
    ])
    const { head } = series(first.head, [
      ['fixup! First', { c: '2' }],
      ['squash! fixup! First\n\nAnd more.', { c: '3' }],
      [`amend! ${first.head.slice(0, 8)}\n\nSecond, reworded\n\nWhy.`],
      ['fixup! Something on main', { e: '' }],
    ])
    const rebase = await (await merging(root, { base: root, head })).by('rebase')
    expect(rebase.messages).toEqual(['First\n\nAnd more.', 'Second, reworded\n\nWhy.', 'fixup! Something on main'])
    expect(await rebase.file('c')).toBe('3')
  })

  test('may differ from a clean merge where the person answered, and that is named', async () => {
    const { root, series, commit, merging, treeOf } = start()
    const main = commit(root, { a: text({ 2: 'main' }) })
    const { by } = await merging(
      main,
      series(root, [
        ['Try', { a: text({ 2: 'try' }) }],
        ['Undo', { a: text(), c: '' }],
      ]),
    )
    const answers = new Map()
    for (let conflict; (conflict = (await by('rebase', answers)).conflict);)
      answers.set(conflictKey(conflict), treeOf(commit(main, { a: text({ 2: conflict.subject }), c: '' })))
    expect(await by('rebase', answers)).toMatchObject({ resolved: true, answered: ['a'], tree: expect.any(String) })
  })

  test('does not let an answer hide the work of a merge commit in the same file', async () => {
    const { root, commit, merging, treeOf, mergeCommit } = start()
    const middle = commit(root, { b: 'middle' })
    const head = mergeCommit(commit(root, { a: text({ 2: 'patch' }) }), middle, {
      a: text({ 2: 'patch', 12: 'carried' }),
      b: 'middle',
    })
    const main = commit(middle, { a: text({ 2: 'main' }) })
    const { by } = await merging(main, { base: middle, head })
    const answer = async (method, changes) => [
      conflictKey((await by(method)).conflict),
      treeOf(commit(main, { a: text(changes) })),
    ]
    const answers = new Map([
      await answer('rebase', { 2: 'both' }),
      await answer('squash', { 2: 'both', 12: 'carried' }),
    ])
    expect(await by('rebase', answers)).toMatchObject({ heldBack: { files: ['a'] }, clearance: undefined })
  })

  test('is made again after the scratch repository was deleted', async () => {
    const { root, series, commit, merging, diffs } = start()
    const [main, patch] = [commit(root, { b: '' }), series(root, [['One', { c: 'c' }]])]
    await (await merging(main, patch)).by('rebase')
    rmSync((await diffs.scratch()).dir, { recursive: true })
    expect(await (await (await merging(main, patch)).by('rebase')).file('c')).toBe('c')
  })

  test('conflicts under the ids that saved answers have', async () => {
    const { root, series, commit, merging, diffs } = start()
    const [main, patch] = [commit(root, { a: 'main' }), series(root, [['One', { a: 'patch' }]])]
    const { conflict } = await (await merging(main, patch)).by('rebase')
    const scratch = await diffs.scratch()
    expect(conflict).toMatchObject({
      ours: await standIn(scratch, main, root),
      theirs: await standIn(scratch, patch.head, root),
    })
  })
})

test.each(['rebase', 'squash'])('a file against a folder conflicts under its own name in a %s', async (method) => {
  const { root, series, commit, merging, treeOf } = start()
  const main = commit(root, { 'docs/guide': '' })
  const { by } = await merging(main, series(root, [['One', { docs: 'file' }]]))
  const { conflict } = await by(method)
  expect(conflict.files).toEqual(['docs'])
  const answers = new Map([[conflictKey(conflict), treeOf(commit(root, { docs: 'file' }))]])
  expect(await (await by(method, answers)).files()).toEqual(['a', 'b', 'docs'])
})

describe('a stack', () => {
  test('lands the latest revision of each patch beneath, however deep the one that moved on', async () => {
    const { root, series, merging } = start()
    const [old, latest] = [series(root, [['Lowest', { old: '' }]]), series(root, [['Lowest again', { latest: '' }]])]
    const middle = series(old.head, [['Middle', { middle: '' }]])
    const upper = series(middle.head, [['Upper', { upper: '' }]])
    const { by } = await merging(root, patchOf('lowest', [old, latest]), patchOf('middle', middle), upper)
    const rebase = await by('rebase')
    expect(rebase.listed).toEqual(['Lowest (superseded)', 'Lowest again', 'Middle', 'Upper'])
    expect(await rebase.files()).toEqual(['a', 'b', 'latest', 'middle', 'upper'])
  })

  test('is held back where the latest revision beneath conflicts with the patch above', async () => {
    const { root, series, merging } = start()
    const [old, latest] = [series(root, [['Lower', { c: 'old' }]]), series(root, [['Lower', { c: 'new' }]])]
    const { by } = await merging(root, patchOf('lower', [old, latest]), series(old.head, [['Upper', { c: 'upper' }]]))
    for (const method of ['rebase', 'squash', 'merge', 'fast-forward'])
      expect((await by(method)).clearance, method).toBeUndefined()
  })

  test('does not publish a superseded revision that was only reworded', async () => {
    const { root, series, merging } = start()
    const [old, latest] = [series(root, [['Secret', { c: '' }]]), series(root, [['Lower', { c: '' }]])]
    const { by } = await merging(root, patchOf('lower', [old, latest]), series(old.head, [['Upper', { d: '' }]]))
    expect((await by('fast-forward')).heldBack).toEqual({ files: [], superseded: true })
  })

  test.each([
    ['amended and merged', (old, latest) => [old, latest], (latest) => latest, ['a', 'b', 'latest', 'upper']],
    ['squashed and reverted', (old) => [old], (_, reverted) => reverted, ['a', 'b', 'upper']],
  ])('does not bring back a lower patch that was %s', async (_, revisionsOf, mainOf, files) => {
    const { root, series, merging } = start()
    const [old, latest] = [series(root, [['Lower', { old: '' }]]), series(root, [['Lower', { latest: '' }]])]
    const main = mainOf(
      latest,
      series(root, [
        ['Squash', { old: '' }],
        ['Revert', { old: null }],
      ]),
    )
    const revision = `lower${revisionsOf(old, latest).length - 1}`
    const merged = { status: 'merged', mergedRevision: revision, merges: [{ revision, commit: main.ids[0] }] }
    const upper = { ...series(old.head, [['Upper', { upper: '' }]]), base: root }
    const { by } = await merging(main.head, patchOf('lower', revisionsOf(old, latest), merged), upper)
    expect(await (await by('rebase')).files()).toEqual(files)
    expect((await by('merge')).heldBack.files).toEqual(['old'])
  })

  test('takes nothing from a stranger who later opened a patch on one of its commits', async () => {
    const { root, series, merging } = start()
    const own = series(root, [
      ['One', { one: '' }],
      ['Two', { two: '' }],
    ])
    const revisions = [{ base: root, head: own.ids[0] }, series(root, [['Other', { other: '' }]])]
    const { by } = await merging(root, patchOf('other', revisions, { author: 'stranger', at: 2 }), own)
    expect((await by('rebase')).listed).toEqual(['One', 'Two'])
  })
})

describe('another delegate’s commit', () => {
  test('is taken with their answers to a conflict, and held back with anything else', async () => {
    const { root, series, commit, merging } = start()
    const main = commit(root, { a: 'main' })
    const plan = await merging(main, series(root, [['One', { a: 'patch' }]]))
    const resultOf = async (files) => (await agreeOutcome(plan.series, commit(main, files))).result
    expect(await resultOf({ a: 'both' })).toMatchObject({ answered: ['a'], tree: expect.any(String) })
    expect(await resultOf({ a: 'both', b: 'slipped in' })).toMatchObject({ heldBack: { files: ['b'] } })
  })
})

test('the gate refuses a commit that was made with other files than the plan’s', async () => {
  const { root, series, commit, merging, diffs } = start()
  const patch = series(root, [['One', { c: '' }]])
  const { clearance } = await (await merging(root, patch)).by('squash')
  await expect(passGate(await diffs.scratch(), commit(patch.head, { junk: '' }), clearance)).rejects.toThrow(
    'would differ from what was reviewed in junk',
  )
})
