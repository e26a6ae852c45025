import { expect, test } from 'vitest'
import { matches, parseFilter } from '../../../src/model/cobs/filter'
import { story } from '../../support/story'

const patch = story('', { title: 'Sample', labels: [], assignees: ['other'] })
const context = { me: 'other', nameOf: (nid) => nid, ciOf: () => 'none', holds: (term) => term === 'is:my-turn' }

test.each([
  ['is:my-turn', true],
  ['is:open is:ready', false],
  ['is:my-turn is:conflicting', false],
  ['is:open is:merged', true],
  ['assignee:me', true],
  ['assignee:other', true],
  ['assignee:author', false],
])('%s matches: %s', (query, expected) => {
  expect(matches(parseFilter(query), patch, context)).toBe(expected)
})
