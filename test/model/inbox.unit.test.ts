import { expect, test } from 'vitest'
import { attentionFor, isMoot, newestFirst } from '../../src/model/network/inbox'

const ci = (state, untrusted = false) => ({ ci: { state, untrusted } })

test.each([
  ['an open patch', { kind: 'patch', state: 'open', involvesMe: false }, {}, 'needs-you'],
  ['one that has been read', { kind: 'patch', state: 'open', unread: false }, {}, 'none'],
  ['a closed issue that I took part in', { kind: 'issue', state: 'closed', involvesMe: true }, {}, 'needs-you'],
  ['a merged patch of others', { kind: 'patch', state: 'merged', involvesMe: false }, {}, 'new'],
  ['a draft of others', { kind: 'patch', state: 'draft', involvesMe: false }, {}, 'new'],
  ['a CI failure', { kind: 'job' }, ci('failed'), 'needs-you'],
  ['a stranger’s CI failure', { kind: 'job' }, ci('failed', true), 'new'],
  ['a CI pass', { kind: 'job' }, ci('passed'), 'none'],
  ['a CI run under way', { kind: 'job' }, ci('running'), 'none'],
  ['a proposal that waits for my vote', { kind: 'identity' }, { awaitsMyVote: true }, 'needs-you'],
  ['any other change to the identity', { kind: 'identity' }, {}, 'new'],
  ['a pushed branch', { kind: 'branch', state: 'updated' }, {}, 'new'],
])('the attention that %s gets', (_, row, facts, expected) => {
  expect(attentionFor({ unread: true, ...row }, facts)).toBe(expected)
})

const patch = (status, heads, merged?) => ({
  status,
  author: 'a',
  revisions: heads.map((head) => ({ id: head, head, author: 'a' })),
  merges: merged ? [{ commit: merged }] : [],
})

test.each([
  ['the latest revision', [patch('open', ['x'])], false],
  ['an earlier revision', [patch('open', ['x', 'y'])], true],
  ['an archived patch', [patch('archived', ['x'])], true],
  ['a commit that landed as it is', [patch('merged', ['x'], 'x')], false],
  ['a commit that was squashed', [patch('merged', ['x'], 'y')], true],
  ['a commit that another patch still proposes', [patch('archived', ['x']), patch('open', ['x'])], false],
  ['a commit of no patch', [patch('open', ['y'])], false],
])('whether the result of %s is moot', (_, patches, expected) => {
  expect(isMoot('x', patches)).toBe(expected)
})

test('rows are ordered by arrival, and what one fetch brought by when it was made', () => {
  const rows = [
    { number: '1', arrivedAt: 1, madeAt: 9 },
    { number: '2', arrivedAt: 2, madeAt: 5 },
    { number: '3', arrivedAt: 2, madeAt: 4 },
  ]
  expect(rows.sort(newestFirst).map(({ number }) => number)).toEqual(['2', '3', '1'])
})
