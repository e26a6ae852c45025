import { expect, test } from 'vitest'
import { ruleFor } from '../../../src/model/merging/branch-rules'

const patterns = ['refs/heads/*', 'refs/heads/rel*', 'refs/heads/release', 'refs/heads/release/*', 'refs/heads/*/hot']
const rules = Object.fromEntries(patterns.map((pattern) => [pattern, { allowed: [pattern], threshold: 1 }]))
const project = { defaultBranch: 'main', delegates: ['delegate'], threshold: 2, rules }

test.each([
  ['main', 'delegate'],
  ['other', 'refs/heads/*'],
  ['relic', 'refs/heads/rel*'],
  ['release', 'refs/heads/release'],
  ['release/hot', 'refs/heads/release/*'],
  ['a/b/hot', 'refs/heads/*/hot'],
])('%s is ruled by %s', (branch, allowed) => {
  expect(ruleFor(project, branch).allowed).toEqual([allowed])
})

test('nobody moves a branch that has no rule', () => {
  expect(ruleFor({ ...project, rules: {} }, 'other').allowed).toEqual([])
})
