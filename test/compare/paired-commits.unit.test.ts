import fc from 'fast-check'
import { expect, test } from 'vitest'
import { numbered } from '../../sandbox/sample-text.ts'
import { commitInterdiff, pairCommits, pairOwnCommits } from '../../src/compare/paired-commits'
import { readVersion } from '../../src/git/blobs'
import { Git } from '../../src/git/git'
import { plainHistory } from '../support/history'

const adds = (name, text = numbered(12, name)) => [`Add ${name}`, { [name]: text }]

/** Two revisions; the second is on a base that has gained `gained`, if that is given. */
async function rewritten(before, after, gained?) {
  const { diffs, series, commit } = plainHistory()
  const base = commit(undefined, { shared: numbered(20) })
  const pairs = await pairCommits(diffs, series(base, before), series(gained ? commit(base, gained) : base, after))
  const changesOf = async ({ earlier, commit: now }) => {
    const { dir, files } = await commitInterdiff(diffs, earlier, now)
    const text = async (version) => (await readVersion(Git.bare(diffs.storage.runner, dir), version)).toString()
    return Promise.all(
      files.map(async (file) => ({ path: file.path, old: await text(file.old), new: await text(file.new) })),
    )
  }
  return { pairs, changesOf, told: pairs.map(({ state, commit: { subject } }) => `${subject}: ${state}`) }
}

test('each commit is unchanged, changed, new or dropped, and a dropped one keeps its place', async () => {
  const { told } = await rewritten(
    [adds('a'), adds('b'), adds('c')],
    [adds('a'), adds('c', `${numbered(12, 'c')}more\n`), adds('d')],
  )
  expect(told).toEqual(['Add a: unchanged', 'Add b: dropped', 'Add c: changed', 'Add d: new'])
})

test('reordered commits are unchanged', async () => {
  const { told } = await rewritten([adds('a'), adds('b')], [adds('b'), adds('a')])
  expect(told).toEqual(['Add b: unchanged', 'Add a: unchanged'])
})

test('a reworded commit differs in its message alone', async () => {
  const { pairs, changesOf } = await rewritten([adds('a')], [['Bring a\n\nFor a reason.\n', adds('a')[1]]])
  expect(await changesOf(pairs[0])).toEqual([
    {
      path: 'Commit message',
      old: 'Author: Sample <sample@example.com>\n\nAdd a',
      new: 'Author: Sample <sample@example.com>\n\nBring a\n\nFor a reason.\n',
    },
  ])
})

test('a commit that was rebased and amended differs only by the amendment', async () => {
  const edit = (text) => `${text}${numbered(12, 'added')}`
  const gained = { shared: `top\n${numbered(20)}`, other: 'other\n' }
  const amended = `${edit(gained.shared)}amended\n`
  const { pairs, changesOf } = await rewritten(
    [['Edit', { shared: edit(numbered(20)) }]],
    [['Edit', { shared: amended }]],
    gained,
  )
  expect(await changesOf(pairs[0])).toEqual([{ path: 'shared', old: edit(gained.shared), new: amended }])
})

test('a commit is unchanged when a rebase changes only the lines around its change', async () => {
  const edit = (text) => ['Edit', { shared: text.replace('line 10\n', numbered(12, 'ten')) }]
  const gained = { shared: numbered(20).replace('line 8', 'eight') }
  const { told } = await rewritten([edit(numbered(20))], [edit(gained.shared)], gained)
  expect(told).toEqual(['Edit: unchanged'])
})

test('a commit whose binary file differs is changed, though git prints the same patch', async () => {
  const { told } = await rewritten([adds('a', '\0one')], [adds('a', '\0two')])
  expect(told).toEqual(['Add a: changed'])
})

test.each([
  ['earlier', [], [adds('a')], 'Add a: new'],
  ['later', [adds('a')], [], 'Add a: dropped'],
])('the %s revision may have no commit', async (_, before, after, wanted) => {
  expect((await rewritten(before, after)).told).toEqual([wanted])
})

test('random rewrites are paired as git range-diff pairs them', async () => {
  const { diffs, series, commit, git } = plainHistory()
  const bases = [commit(undefined, { shared: 'one\n' })]
  bases.push(commit(bases[0], { shared: 'two\n' }))
  const fate = fc.constantFrom('keep', 'keep', 'amend', 'reword', 'rewrite', 'drop', 'new')
  const rewrite = fc.array(fc.record({ fate, size: fc.integer({ min: 1, max: 20 }), order: fc.nat(3) }), {
    minLength: 1,
    maxLength: 6,
  })
  const seen = new Set()
  for (const [commits, rebased] of fc.sample(fc.tuple(rewrite, fc.boolean()), Number(process.env.RUNS ?? 20))) {
    const named = [{ fate: 'keep', size: 5, order: 1 }, ...commits].map((one, at) => ({ ...one, name: `file${at}` }))
    const step = ({ name, size, fate: how }) => [
      `${how === 'reword' ? 'Bring' : 'Add'} ${name}`,
      { [name]: numbered(size, how === 'rewrite' ? 'other' : name) + (how === 'amend' ? 'more\n' : '') },
    ]
    const from = series(
      bases[0],
      named.filter((one) => one.fate !== 'new').map((one) => step({ ...one, fate: 'keep' })),
    )
    const kept = named.filter((one) => one.fate !== 'drop').sort((a, b) => a.order - b.order)
    const to = series(bases[Number(rebased)], kept.map(step))

    const number = (span, one) => (one ? span.ids.indexOf(one.id) + 1 : '-')
    const ours = (await pairCommits(diffs, from, to)).map(({ state, commit: now, earlier }) => {
      seen.add(state)
      if (state === 'dropped') return `${number(from, now)} < -`
      return `${number(from, earlier)} ${{ unchanged: '=', changed: '!', new: '>' }[state]} ${number(to, now)}`
    })
    const printed = git('range-diff', '--no-patch', `${from.base}..${from.head}`, `${to.base}..${to.head}`)
    const theirs = printed.split('\n').map((line) => line.replace(/^\s*(\S+): +\S+ (.) +(\S+):.*/, '$1 $2 $3'))
    expect(ours.toSorted(), printed).toEqual(theirs.toSorted())
  }
  expect([...seen].sort()).toEqual(['changed', 'dropped', 'new', 'unchanged'])
})

test('on its author’s branch, a small commit whose every line changed is still the same commit', async () => {
  const { diffs, series, commit } = plainHistory()
  const base = commit(undefined, { base: '' })
  const [from, to] = ['one\ntwo\nthree\n', 'four\nfive\nsix\n'].map((a) => series(base, [['Count', { a }]]))
  expect((await pairOwnCommits(diffs, from, to)).map(({ state }) => state)).toEqual(['changed'])
})
