import fc from 'fast-check'
import { expect, test } from 'vitest'
import { statesOf } from '../../../src/writing/merging/file-states'
import { finishResolving } from '../../../src/writing/merging/resolution'
import { plainConflict } from '../../support/conflicts'

const two = (first, second) => `top\n${first}\n1\n2\n3\n4\n5\n${second}\nend\n`
const twoConflicts = () => plainConflict(...['old', 'main', 'patch'].map((word) => ({ a: two(word, word) })))

async function staged(conflict, text) {
  conflict.write('a', text)
  conflict.git('add', 'a')
  return (await statesOf(await conflict.open()))[0]
}

test('a staged file with a side, or both, for each conflict is resolved', async () => {
  expect(await staged(await twoConflicts(), two('patch', 'main\npatch'))).toMatchObject({ state: 'resolved' })
})

test('a staged file with the old text for one conflict is not resolved', async () => {
  const conflict = await twoConflicts()
  const doubt = { type: 'unanswered', lines: [8], of: 2 }
  expect(await staged(conflict, two('patch', 'old'))).toMatchObject({ state: 'open', doubt })
  await expect(finishResolving(conflict.repository, conflict.id)).rejects.toThrow('Conflicts are left in a')
})

test('the old text is found beside an answer that was typed', async () => {
  expect((await staged(await twoConflicts(), two('old', 'typed'))).doubt).toEqual({
    type: 'unanswered',
    lines: [2],
    of: 2,
  })
})

test('an answer that was typed waits to be confirmed', async () => {
  expect(await staged(await twoConflicts(), two('typed', 'main'))).toMatchObject({ state: 'staged' })
})

test('an edit after staging voids the answer', async () => {
  const conflict = await twoConflicts()
  await staged(conflict, two('patch', 'patch'))
  conflict.write('a', two('patch', 'old'))
  await expect(finishResolving(conflict.repository, conflict.id)).rejects.toThrow('Conflicts are left in a')
})

test('an empty file does not answer a file that both added', async () => {
  const conflict = await plainConflict({}, { a: 'main\n' }, { a: 'patch\n' })
  expect(await staged(conflict, '')).toMatchObject({ state: 'open', doubt: { type: 'unanswered' } })
})

test('markers that both sides have are not taken for ones that are left', async () => {
  const text = (word) => `<<<<<<< HEAD\n=======\n>>>>>>> topic\n1\n2\n${word}\n`
  const conflict = await plainConflict(...['old', 'main', 'patch'].map((word) => ({ a: text(word) })))
  expect(await staged(conflict, text('patch'))).toMatchObject({ state: 'resolved' })
})

test('whatever the conflicts, a file is never resolved while one has the old text, and mostly is once none has', async () => {
  const lines = (word) =>
    fc.integer({ min: 0, max: 3 }).map((length) => Array.from({ length }, (_, at) => `${word} ${at}`))
  const part = fc
    .record({
      ...{ base: lines('old'), ours: lines('main'), theirs: lines('patch') },
      gap: fc.integer({ min: 1, max: 8 }),
      answer: fc.constantFrom(['ours'], ['theirs'], ['ours', 'theirs'], ['theirs', 'ours']),
    })
    .filter(({ base, ours, theirs }) => [base, ours, theirs].filter(({ length }) => length === 0).length < 2)
  const file = fc.record({
    parts: fc.array(part, { minLength: 1, maxLength: 4 }),
    skipped: fc.option(fc.nat(), { freq: 2 }),
    lineEnd: fc.constantFrom('\n', '\r\n'),
    endsLine: fc.boolean(),
  })
  const files = fc.sample(file, 50)
  const textOf = ({ parts, lineEnd, endsLine }, sidesOf) =>
    parts
      .flatMap((each, at) => [
        ...Array.from({ length: each.gap }, (_, line) => `same ${at} ${line}`),
        ...sidesOf(each, at).flatMap((side) => each[side].map((line) => `${line} of ${at}`)),
      ])
      .join(lineEnd) + (endsLine ? lineEnd : '')
  const tree = (side) => Object.fromEntries(files.map((each, at) => [at, textOf(each, () => [side])]))
  const conflict = await plainConflict(tree('base'), tree('ours'), tree('theirs'))
  for (const [name, each] of files.entries()) {
    const skipped = each.skipped === null ? -1 : each.skipped % each.parts.length
    conflict.write(
      String(name),
      textOf(each, ({ answer }, at) => (at === skipped ? ['base'] : answer)),
    )
  }
  conflict.git('add', '--all')

  const states = await statesOf(await conflict.open())
  const resolved = states.filter(({ state }) => state === 'resolved').map(({ file: { path } }) => files[path])
  expect(states, 'git found a conflict in each').toHaveLength(files.length)
  expect(resolved.filter(({ skipped }) => skipped !== null)).toEqual([])
  expect(resolved.length).toBeGreaterThan(0.8 * files.filter(({ skipped }) => skipped === null).length)
})
