import { expect, test } from 'vitest'
import { noCi } from '../../../src/model/ci/ci'
import { redTarget } from '../../../src/model/ci/red-target'

/** The results of a branch's commits, newest first, which are named by their places. */
function judged(results) {
  const states = results.split(' ')
  const ciOf = (at) => ({ ...noCi, state: states[at].replace('?', ''), untrusted: states[at].endsWith('?') })
  return redTarget('main', Object.keys(states), ciOf)
}

test.each([
  ['a pass after a failure', 'passed failed'],
  ['a stranger’s failure', 'failed? passed'],
  ['no result', 'none running stalled'],
  ['a result that is still being read', 'loading failed'],
])('a branch is not red with %s', (_, results) => {
  expect(judged(results)).toBeUndefined()
})

test.each(['running', 'none', 'passed?'])('a newer commit that is %s does not clear a failure', (state) => {
  expect(judged(`${state} failed passed`)).toMatchObject({ commit: '1', isHead: false })
})

test('it broke between the last pass and the first failure after it', () => {
  expect(judged('failed failed none passed failed')).toMatchObject({
    isHead: true,
    broke: { from: '3', to: '1' },
    latest: { from: '1', to: '0' },
  })
})
