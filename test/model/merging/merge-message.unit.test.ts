import { expect, test } from 'vitest'
import { squashMessage } from '../../../src/model/merging/merge-message'

const messageFor = (body) => squashMessage({ id: 'id', title: 'Title', revisions: [{ body }] }, [])

test.each([
  ['at the start', '<!-- Say why. -->\nBecause.', 'Because.'],
  ['of several lines', 'One.\n\n<!--\nSay\n\nwhy.\n-->\n\nTwo.', 'One.\n\nTwo.'],
  ['inside a line', 'One<!-- a -->, two<!-- b -->.', 'One, two.'],
])('a squash leaves out a comment %s', (_, description, kept) => {
  expect(messageFor(description)).toBe(`Title\n\n${kept}\n\nPatch: id`)
})

test.each([
  'Parse `<!-- x -->` too.',
  '```html\n<!-- x -->\n```',
  'As in:\n\n    <!-- x -->',
  'It opens with <!-- and goes on.',
])('a squash keeps what only looks like a comment: %j', (description) => {
  expect(messageFor(description)).toBe(`Title\n\n${description}\n\nPatch: id`)
})
