import { expect, test } from 'vitest'
import { usualMethod } from '../../../src/model/merging/landing'

const commit = (id, parents = 1, subject = 'Work') => ({ id, subject, parents: Array(parents).fill('parent') })
const merged = (as, head) => ({ merges: [{ commit: as }], revisions: [{ head }] })

test.each([
  ['a straight history', [commit('a'), commit('b'), commit('c'), commit('d', 2)], [], 'rebase'],
  ['merge commits', [commit('a', 2), commit('b'), commit('c', 2)], [], 'merge'],
  ['patches merged as other commits', [commit('a'), commit('b')], [merged('a', 'x')], 'squash'],
  ['patches merged as their own commits', [commit('a'), commit('b')], [merged('a', 'a')], 'rebase'],
  ['squashed pull requests', [commit('a', 1, 'Fix (#12)')], [], 'squash'],
])('%s make the default method', (_, history, patches, method) => {
  expect(usualMethod(history, patches)).toBe(method)
})
