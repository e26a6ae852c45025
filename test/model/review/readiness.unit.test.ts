import { expect, test } from 'vitest'
import { noCi } from '../../../src/model/ci/ci'
import { isReady } from '../../../src/model/review/readiness'
import { describeStanding, standingsOn, tally } from '../../../src/model/review/verdicts'
import { circumstances, story } from '../../support/story'

test.each([
  ['delegate accepts', {}, true],
  ['delegate accepts', { ci: 'passed' }, true],
  ['delegate accepts, author rebases', {}, true],
  ['delegate accepts, other rejects', {}, true],
  ['delegate accepts, delegate annotates, author resolves', {}, true],
  ['other accepts', { delegates: ['author'] }, true],
  ['other accepts, author accepts', {}, false],
  ['delegate accepts, author revises', {}, false],
  ['second rejects, author revises, delegate accepts', {}, false],
  ['delegate accepts, delegate annotates', {}, false],
  ['delegate accepts', { ci: 'failed' }, false],
  ['delegate accepts', { ci: 'running' }, false],
  ['delegate accepts', { conflicts: true }, false],
  ['delegate accepts', { heldUp: true }, false],
])('after "%s" with %o, ready is %s', (steps, known, ready) => {
  expect(isReady(story(steps), circumstances(known))).toBe(ready)
})

test('a pass does not carry over a rebase', () => {
  const patch = story('delegate accepts, author rebases')
  const ci = (commit) => (commit === patch.revisions[0].head ? { ...noCi, state: 'passed' } : noCi)
  expect(isReady(patch, { ...circumstances(), ci })).toBe(false)
})

function standings(patch) {
  const { delegates, onlyRebased } = circumstances()
  return standingsOn(patch, patch.revisions.at(-1), delegates, onlyRebased)
}

test.each([
  ['author accepts, other accepts', ['1 other accepted']],
  [
    'other accepts, delegate accepts, second rejects',
    ['1 delegate rejected', '1 delegate accepted', '1 other accepted'],
  ],
  ['delegate rejects, author rebases', ['1 delegate rejected']],
  ['delegate rejects, author revises', []],
  ['delegate rejects, author rebases, delegate accepts', ['1 delegate accepted']],
])('after "%s" the verdicts are %o', (steps, counted) => {
  expect(tally(standings(story(steps)))).toEqual(counted)
})

test.each([
  ['delegate accepts', 'Accepted by name (delegate)'],
  ['delegate accepts, author rebases', 'Accepted by name (delegate), on revision 1; only rebased since'],
  ['other rejects, author revises', 'Rejected by name, on an earlier revision (1); changed since'],
])('after "%s" the box says "%s"', (steps, words) => {
  const patch = story(steps)
  expect(describeStanding(patch, standings(patch)[0], 'name')).toBe(words)
})
