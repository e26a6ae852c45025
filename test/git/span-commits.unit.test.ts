import { expect, test } from 'vitest'
import { commitsOfSpans } from '../../src/git/span-commits'
import { plainHistory } from '../support/history'

test('the commits of many spans are those that git lists for each', async () => {
  const { diffs, git, series, commit } = plainHistory()
  const start = commit(undefined, { a: '' })
  const main = series(start, [['Main 1'], ['Main 2']])
  const line = series(start, [['One'], ['Two']])
  const identity = ['-c', 'user.name=Sample', '-c', 'user.email=sample@example.com']
  const merge = git(...identity, 'commit-tree', `${start}^{tree}`, '-p', line.head, '-p', main.head, '-m', 'Merge')
  const spans = [
    line,
    { base: main.head, head: merge },
    { base: main.head, head: line.head },
    { base: start, head: start },
  ]

  const found = await commitsOfSpans(diffs.storage, [...spans, { base: start, head: '1'.repeat(40) }])
  expect(found.pop(), 'commits that have not arrived').toEqual([])
  expect(found.map((commits) => commits.map(({ id, message }) => `${id} ${message.trim()}`).join('\n'))).toEqual(
    spans.map(({ base, head }) => git('log', '--reverse', '--format=%H %s', `${base}..${head}`)),
  )
})
