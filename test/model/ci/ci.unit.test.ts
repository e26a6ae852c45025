import { expect, test } from 'vitest'
import { describeCi, judge, localRunAddress, logUrl } from '../../../src/model/ci/ci'

const rules = {
  trusted: new Set(['a', 'b', 'author']),
  authors: new Set(['author', 'newcomer']),
  now: 1000,
  stalledAfterMs: 500,
}
let made = 0
const run = (node, result?, more = {}) => ({
  ...{ id: `${made++}`, job: 'j', commit: 'c', log: 'https://ci.example/1', startedAt: 900 },
  ...{ node, result, ...more },
})
const noLog = { log: 'https://no.url.example.com/' }
const logAt = (path) => ({ log: `https://ci.example/${path}` })
const said = (runs, problems = []) => describeCi(judge({ runs, problems }, rules))

test.each([
  ['no run', [], 'No CI'],
  ['a re-run under way', [run('a', 'failed'), run('a')], 'CI running'],
  ['a pass after a failure', [run('a', 'failed'), run('a', 'passed')], 'CI passed (an earlier run failed)'],
  ['a failure after a pass', [run('a', 'passed'), run('a', 'failed')], 'CI failed'],
  ['failed beats running', [run('a', 'failed'), run('b')], 'CI failed'],
  ['running beats passed', [run('a'), run('b', 'passed')], 'CI running'],
  ['another log host', [run('a', 'failed'), run('a', 'passed', { log: 'https://other.example' })], 'CI failed'],
  [
    'two adapters with no log',
    [run('a', 'failed', noLog), run('a', 'passed', noLog)],
    'CI failed (a later run passed)',
  ],
  [
    'the first of them never ended',
    [run('a', undefined, { ...noLog, startedAt: 0 }), run('a', 'passed', noLog)],
    'CI stalled',
  ],
  [
    'two adapters’ folders on one host',
    [run('a', 'failed', logAt('lint/1')), run('a', 'passed', logAt('test/2'))],
    'CI failed',
  ],
  [
    'the native adapter and Ambient on one host',
    [run('a', 'failed', logAt('1f/log.html')), run('a', 'passed', logAt('z3/2e.html'))],
    'CI failed',
  ],
  [
    'a re-run of the native adapter',
    [run('a', 'failed', logAt('1f/log.html')), run('a', 'passed', logAt('2e/log.html'))],
    'CI passed (an earlier run failed)',
  ],
  [
    'a local test that was published again',
    [run('a', 'failed', { log: localRunAddress }), run('a', 'passed', { log: localRunAddress })],
    'CI passed (an earlier run failed)',
  ],
  ['no end in time', [run('a', undefined, { startedAt: 0 })], 'CI stalled'],
  ['a start in the future', [run('a', undefined, { startedAt: 1e12 })], 'CI stalled'],
  ['a pass dated in the future', [run('a', 'failed'), run('a', 'passed', { startedAt: 1e12 })], 'CI failed'],
  ['a failure dated in the future', [run('a', 'passed'), run('a', 'failed', { startedAt: 1e12 })], 'CI failed'],
  ['only a stranger', [run('x', 'passed')], 'CI passed (unknown node)'],
  ['a stranger’s pass', [run('a', 'failed'), run('x', 'passed')], 'CI failed'],
  ['a stranger’s failure', [run('a', 'passed'), run('x', 'failed')], 'CI passed'],
  ['only the author’s pass', [run('author', 'passed')], 'CI passed (by its author)'],
  ['the pass of an author who is a stranger', [run('newcomer', 'passed')], 'CI passed (by its author; unknown node)'],
  ['the author’s pass beside another node’s', [run('author', 'passed'), run('a', 'passed')], 'CI passed'],
  ['the author’s pass after another node’s failure', [run('a', 'failed'), run('author', 'passed')], 'CI failed'],
  ['the author’s pass while another node runs', [run('a'), run('author', 'passed')], 'CI running'],
  [
    'a stranger’s pass does not vouch for the author’s',
    [run('author', 'passed'), run('x', 'passed')],
    'CI passed (by its author)',
  ],
  ['the author’s failure', [run('author', 'failed'), run('a', 'passed')], 'CI failed'],
])('%s', (_, runs, expected) => {
  expect(said(runs)).toBe(expected)
})

test('a fault of our own is not taken for no CI', () => {
  expect(said([], [{ reason: 'git failed' }])).toBe('Could not read CI')
})

test('what could not be read of a trusted node hides a pass', () => {
  expect(said([run('a', 'passed')], [{ node: 'b', reason: 'damaged' }])).toBe('Could not read CI')
})

test('what could not be read of a stranger hides nothing', () => {
  expect(said([run('a', 'passed')], [{ node: 'x', reason: 'damaged' }])).toBe('CI passed')
})

test.each(['file:///etc/passwd', 'command:x', 'javascript:1', 'https://no.url.example.com/', ''])(
  '“%s” is no log',
  (log) => {
    expect(logUrl(run('a', 'passed', { log }))).toBeUndefined()
  },
)
