import { expect, test } from 'vitest'
import { describeCi, judge } from '../../../src/model/ci/ci'
import { reportedRuns } from '../../../src/model/ci/reports'

let made = 0
const comment = (body, more = {}) => ({ id: `${made++}`, author: 'ci', at: 900, edits: [], body, ...more })
const pipeline = (number, status, more?) =>
  comment(`Woodpecker pipeline #${number} completed with status: ${status}\n\nDetails: https://ci.example/7`, more)
const runsOf = (comments) => reportedRuns({ revisions: [{ head: 'head', comments }] })
const rules = { trusted: new Set(['ci']), authors: new Set(), now: 1000, stalledAfterMs: 500 }

test.each([
  ['a failure', [pipeline(7, 'failure')], 'CI failed (from a comment)'],
  ['a success', [pipeline(7, 'success. ✅')], 'CI passed (from a comment)'],
  ['a pipeline under way', [comment('Woodpecker pipeline #7 current status: running')], 'CI running (from a comment)'],
  ['its end', [pipeline(7, 'running'), pipeline(7, 'success')], 'CI passed (from a comment)'],
  ['one that was killed', [pipeline(7, 'killed')], 'CI stalled (from a comment)'],
  ['a restart', [pipeline(7, 'failure'), pipeline(8, 'success')], 'CI passed (from a comment; an earlier run failed)'],
  ['an older pipeline that ends later', [pipeline(8, 'failure'), pipeline(7, 'success')], 'CI failed (from a comment)'],
  ['two workflows of one pipeline', [pipeline(7, 'failure'), pipeline(7, 'success')], 'CI failed (from a comment)'],
  ['a stranger’s', [pipeline(7, 'failure'), pipeline(8, 'success', { author: 'x' })], 'CI failed (from a comment)'],
  [
    'one that another edited',
    [pipeline(7, 'success', { edits: [{ author: 'x', at: 950 }] })],
    'CI passed (from a comment; unknown node)',
  ],
  ['a quotation', [comment('> Woodpecker pipeline #7 completed with status: success')], 'No CI'],
  ['a reply', [pipeline(7, 'success', { replyTo: '0' })], 'No CI'],
])('%s', (_, comments, expected) => {
  expect(describeCi(judge({ runs: runsOf(comments), problems: [] }, rules))).toBe(expected)
})

test.each(['Details: https://ci.example/7.', '[Details](https://ci.example/7)', '<https://ci.example/7>'])(
  'the log is the link in “%s”',
  (link) => {
    const [run] = runsOf([comment(`Woodpecker pipeline #7 completed with status: failure\n${link}`)])
    expect(run).toMatchObject({ commit: 'head', log: 'https://ci.example/7' })
  },
)
