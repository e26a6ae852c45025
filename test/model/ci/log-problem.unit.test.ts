import { expect, test } from 'vitest'
import { judge } from '../../../src/model/ci/ci'
import { isOvertaken } from '../../../src/model/ci/log-problem'

const run = (id, node, result) => ({
  id,
  job: 'job',
  node,
  commit: 'c',
  log: 'https://ci.example',
  startedAt: 0,
  result,
})
const rules = { trusted: new Set(['ci', 'other', 'author']), authors: new Set(['author']), now: 0, stalledAfterMs: 1 }
const ci = (...runs) => judge({ runs, problems: [] }, rules)
const failed = run('1', 'ci', 'failed')

test.each([
  ['a re-run that passes', ci(failed, run('2', 'ci', 'passed')), [], true],
  ['a re-run that goes on', ci(failed, run('2', 'ci')), [], false],
  ['an earlier pass', ci(run('0', 'ci', 'passed'), failed), [], false],
  ['another node’s pass', ci(failed, run('2', 'other', 'passed')), [], false],
  ['a later revision that passes', ci(failed), [ci(run('2', 'ci', 'passed'))], true],
  ['a stranger’s pass on a later revision', ci(failed), [ci(run('2', 'stranger', 'passed'))], false],
  ['the author’s pass on a later revision', ci(failed), [ci(run('2', 'author', 'passed'))], false],
])('whether %s takes a failure’s problems away', (_, ofCommit, later, gone) => {
  expect(isOvertaken(failed, ofCommit, later)).toBe(gone)
})
