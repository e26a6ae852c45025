import { expect, test } from 'vitest'
import { judge } from '../../../src/model/ci/ci'
import { nodeVerdict } from '../../../src/model/merging/node-verdict'
import { consentTo, seenOf } from '../../../src/model/merging/queue'

const revision = (id, author = 'bob', reviews = []) => ({ id, author, head: `head of ${id}`, reviews })
const rejection = (author) => ({ id: `by ${author}`, author, verdict: 'reject' })
const shown = (id, more = {}) => ({
  id,
  title: id,
  author: 'bob',
  status: 'open',
  merges: [],
  revisions: [revision(id)],
  ...more,
})

/** The patch "upper" was queued with "lower" beneath it, and then `changes` happened. */
function consentAfter(changes, { before = {}, method = 'rebase', published = [] } = {}) {
  const seen = { lower: seenOf(shown('lower'), 'lower'), upper: seenOf(shown('upper', before), 'upper') }
  return consentTo(
    { patch: 'upper', branch: 'main', method, seen },
    {
      nid: 'me',
      patch: (id) => (changes[id] === null ? undefined : shown(id, { ...(id === 'upper' && before), ...changes[id] })),
      branchOf: ({ targetBranch = 'main' }) => targetBranch,
      nameOf: (nid) => nid,
      isBlocked: (nid) => nid === 'spammer',
      published,
    },
  )
}

test.each([
  [{ upper: { revisions: [revision('upper'), revision('second')] } }, 'It got a new revision'],
  [{ upper: { revisions: [revision('upper', 'bob', [rejection('eve')])] } }, 'It was rejected by eve'],
  [{ upper: { status: 'archived' } }, 'It was archived'],
  [{ upper: { status: 'draft' } }, 'It was turned back into a draft'],
  [{ upper: { targetBranch: 'stable' } }, 'It was moved to the branch stable'],
  [{ upper: { merges: [{ author: 'eve' }] } }, 'It was merged by eve'],
  [{ upper: null }, 'It is no longer on this device'],
  [{ lower: { revisions: [revision('lower'), revision('second')] } }, 'beneath it, “lower”, got a new revision'],
  [{ lower: { revisions: [revision('lower', 'bob', [rejection('eve')])] } }, 'beneath it, “lower”, was rejected'],
])('consent lapses with a reason: %#', (changes, reason) => {
  expect(consentAfter(changes).reason).toContain(reason)
})

const ownSecond = { author: 'me', revisions: [revision('upper', 'me'), revision('result', 'me')] }

test.each([
  ['a bystander’s revision', { upper: { revisions: [revision('upper'), revision('other', 'eve')] } }, {}],
  ['a blocked peer’s rejection', { upper: { revisions: [revision('upper', 'bob', [rejection('spammer')])] } }, {}],
  ['a rejection that was shown', {}, { before: { revisions: [revision('upper', 'bob', [rejection('eve')])] } }],
  ['the merge of the patch beneath', { lower: { status: 'merged', merges: [{ author: 'eve' }] } }, {}],
  ['a third delegate’s agreement', { upper: { merges: [{ author: 'eve' }] } }, { method: 'agree' }],
  [
    'the queue’s own revision of one’s own patch',
    { upper: ownSecond },
    { before: { author: 'me', revisions: [revision('upper', 'me')] }, published: ['head of result'] },
  ],
])('consent outlasts %s', (_, changes, options) => {
  expect(consentAfter(changes, options)).toBe('holds')
})

test('an entry is done once the person has merged the patch, though others have yet to', () => {
  expect(consentAfter({ upper: { merges: [{ author: 'me' }] } })).toBe('done')
})

test.each([
  ['a trusted node’s pass', [['ci', 'passed']], 'passed'],
  ['a pass by one’s own node', [['me', 'passed']], 'passed'],
  ['a stranger’s pass', [['stranger', 'passed']], undefined],
  ['a stranger’s failure', [['stranger', 'failed']], undefined],
  ['a pass by the patch’s author', [['bob', 'passed']], undefined],
  [
    'one’s own pass while a trusted node still runs',
    [
      ['me', 'passed'],
      ['ci', undefined],
    ],
    undefined,
  ],
  [
    'a trusted failure beside the author’s pass',
    [
      ['bob', 'passed'],
      ['ci', 'failed'],
    ],
    expect.objectContaining({ node: 'ci' }),
  ],
])('what %s means for a queued merge', (_, said, verdict) => {
  const runs = said.map(([node, result]) => ({ id: node, job: 'job', node, log: '', startedAt: 1, result }))
  const rules = { trusted: new Set(['me', 'ci', 'bob']), authors: new Set(['me', 'bob']), now: 2, stalledAfterMs: 9 }
  expect(nodeVerdict(judge({ runs, problems: [] }, rules), 'me')).toEqual(verdict)
})
