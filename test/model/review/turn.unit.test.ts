import { expect, test } from 'vitest'
import { newSince, turnOf } from '../../../src/model/review/turn'
import { circumstances, story } from '../../support/story'

const turn = (nid, steps, known = {}, more = {}) =>
  turnOf(story(steps, more), { nid, mayMerge: ['delegate', 'second'].includes(nid) }, circumstances(known))

test.each([
  ['', 'needs review'],
  ['other accepts, author accepts', 'needs review'],
  ['delegate comments', undefined],
  ['delegate rejects', undefined],
  ['delegate rejects, author revises', 'new revision'],
  ['delegate rejects, author rebases', undefined],
  ['delegate rejects, author revises, author rebases', 'new revision'],
  ['delegate rejects, other revises', undefined],
  ['delegate rejects, author comments', 'answered you'],
  ['delegate rejects, author comments, delegate replies', undefined],
  ['delegate rejects, author comments, delegate reconsiders', undefined],
  ['delegate rejects, other comments', undefined],
  ['delegate rejects, delegate annotates, other replies', 'answered you'],
  ['delegate rejects, delegate annotates, author revises, delegate replies', 'new revision'],
  ['delegate accepts', 'ready to merge'],
  ['second accepts, author rebases', 'ready to merge'],
  ['delegate accepts, author revises', 'new revision'],
  ['delegate accepts, delegate merges', undefined],
  ['second merges', 'ready to merge'],
])('for a delegate, after "%s": %s', (steps, reason) => {
  expect(turn('delegate', steps)).toBe(reason)
})

test.each([
  ['', {}, undefined],
  ['delegate rejects', {}, 'rejected'],
  ['delegate rejects, author rebases', {}, 'rejected'],
  ['delegate rejects, author revises', {}, undefined],
  ['delegate rejects, author comments', {}, undefined],
  ['delegate accepts', {}, undefined],
  ['delegate asks', {}, 'awaits your answer'],
  ['other comments', {}, 'awaits your answer'],
  ['other comments, author replies', {}, undefined],
  ['other comments, author comments', {}, undefined],
  ['other annotates, other annotates, author replies', {}, 'awaits your answer'],
  ['other annotates, author rebases', {}, 'awaits your answer'],
  ['other annotates, author revises', {}, undefined],
  ['delegate accepts, delegate annotates, author resolves', {}, undefined],
  ['', { ci: 'failed' }, 'CI failed'],
  ['', { ci: 'failed by a stranger' }, undefined],
  ['', { conflicts: true }, 'conflict'],
])('for the author, after "%s" with %o: %s', (steps, known, reason) => {
  expect(turn('author', steps, known)).toBe(reason)
})

test('someone else has a turn only as an assignee or an earlier reviewer', () => {
  expect(turn('other', 'author revises')).toBeUndefined()
  expect(turn('other', '', {}, { assignees: ['other'] })).toBe('needs review')
  expect(turn('other', 'other accepts, author revises')).toBe('new revision')
})

test.each([
  ['other', 'author mentions other', 'mentioned you'],
  ['other', 'author mentions delegate', undefined],
  ['other', 'other mentions other', undefined],
  ['other', 'author mentions other, other replies', undefined],
  ['other', 'author mentions other, other accepts', undefined],
  ['other', 'author mentions other, author revises', 'mentioned you'],
  ['other', 'author mentions other, author resolves', undefined],
  ['other', 'other accepts, author mentions other, other reconsiders', undefined],
  ['other', 'author comments, other replies, author adds other', 'mentioned you'],
  ['other', 'author comments, author adds other, other replies', undefined],
  ['delegate', 'other mentions delegate', 'mentioned you'],
  ['delegate', 'delegate rejects, author revises, author mentions delegate', 'new revision'],
  ['author', 'other mentions author', 'mentioned you'],
  ['author', 'other mentions author, author revises', undefined],
])('for %s, after "%s": %s', (nid, steps, reason) => {
  expect(turn(nid, steps)).toBe(reason)
})

test.each(['draft', 'archived', 'merged'])('a patch that is %s is no one’s turn', (status) => {
  expect(turn('delegate', '', {}, { status })).toBeUndefined()
})

test('what is new is what others wrote after my last review or comment', () => {
  expect(newSince(story('other comments, delegate rejects, author revises, other comments'), 'delegate')).toEqual(
    new Set(['3', '4']),
  )
  expect(newSince(story('other comments'), 'delegate').size).toBe(0)
})
