import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { matches, parseFilter } from '../../../src/model/cobs/filter'
import { termProblem, termsIn } from '../../../src/model/cobs/filter-terms'
import { story } from '../../support/story'

const bob = 'z6MkoeoJRgbWQJ57EGkqzp7Pz3SdPLkdvVSWftHdfWJeqvRQ'
const id = 'abcdef0123456789abcdef0123456789abcdef01'
const day = 86_400_000
const patch = story('carol accepts', {
  ...{ id, author: bob, assignees: ['other'], updatedAt: 0 },
  title: 'cli: Two words for the café, with --force and node:fs',
  labels: ['Bug', 'a,b', 'area:ui'],
})
const context = {
  me: 'other',
  now: () => 10 * day,
  nameOf: (nid) => (nid === bob ? 'Bob' : nid),
  ciOf: () => 'failed',
  holds: (term) => ['is:my-turn', 'is:landed'].includes(term),
  pathsOf: () => ['src/node/wire.rs', 'docs/read me.md'],
  commentsOf: () => ['well, this races with the timer'],
}
const finds = (query, more = {}) => matches(parseFilter(query), patch, { ...context, ...more })
const problems = (query, kind = 'patch') => termsIn(query).flatMap((term) => termProblem(term, kind) ?? [])

describe.each([
  [
    'states',
    ['is:my-turn', 'is:open is:merged', 'is:landed', 'state:open', 'IS:Open', 'is:draft,open', '-is:ready'],
    ['is:open is:ready', 'is:my-turn is:conflicting', 'is:landed is:merged', 'state:merged', '-is:open', 'is:nonsense'],
  ],
  [
    'authors',
    [
      `author:did:key:${bob}`,
      `author:"did:key:${bob}"`,
      'author: bob',
      'author:@bob',
      'author:alice,bob',
      'author:z6MkoeoJ',
      'author:did:key:z6MkoeoJ…',
      'author:z6MkoeoJ…,x',
      'author:z6Mkoeo…WJeqvRQ',
      `author:https://a.example/users/did:key:${bob}`,
      '-author:me',
    ],
    ['author:@me', 'author:bo', 'author: alice', '-author:bob', 'author:z6Mk'],
  ],
  ['assignees', ['assignee:me', 'assignee:@me', 'assignee:other'], ['assignee:bob']],
  ['reviewers', ['reviewer:carol', '-reviewer:me'], ['reviewer:bob', '-reviewer:carol']],
  [
    'labels',
    [
      'label:"bug"',
      "label:'bug'",
      'label:ui,bug',
      'label:"x y",bug',
      '-label:wip',
      'label:a,b',
      'label:area:ui',
      'label:wip label:bug',
      'label:',
    ],
    ['label:bu', 'label:"bug,ui"', '-label:wip,bug', '-label:wip -label:bug'],
  ],
  ['CI', ['ci:failed', 'ci:failing', 'ci: failed', '-ci:passed'], ['ci:passing', 'ci:nonsense']],
  [
    'paths',
    ['path:src/node', 'path:WIRE.rs', 'path:*.rs', 'path:src/**/*.rs', 'path:./src', 'path:"read me"', '-path:test/'],
    ['path:*.r', 'path:./node', 'path:test/', '-path:docs/'],
  ],
  ['comments', ['comment:races', 'comment:"well, this"', '-comment:words'], ['comment:words', 'comment:"races timer"']],
  [
    'ages',
    ['age:1w', 'age:>9d', 'age:<2w', 'age:>1w age:<1mo', '-age:2weeks'],
    ['age:2w', 'age:<1d', 'age:>1w age:<8d', 'age:soon'],
  ],
  [
    'words',
    ['"two words"', '“two words”', '"two wor', 'words two', 'cafe\u0301', 'CAFE', '-wip', '-"words two"'],
    ['"words two"', '-words', 'wip'],
  ],
  ['words that look like terms', ['cli:', 'cli: two', '--force', 'node:fs', '-'], ['--forge', 'node:os', 'ci: fix']],
  [
    'ids',
    [
      '#abcdef0',
      '`abcdef0`',
      'patch/abcdef0',
      '#abcd',
      `https://a.example/rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5/patches/${id}`,
    ],
    ['#abcdef1', '-abcdef0'],
  ],
])('%s', (_, finding, leaving) => {
  test.each(finding)('%s finds the patch', (query) => expect(finds(query)).toBe(true))
  test.each(leaving)('%s leaves it out', (query) => expect(finds(query)).toBe(false))
})

test.each(['path:src', '-path:src'])('%s claims nothing of a patch whose files are not known', (query) => {
  expect(finds(query, { pathsOf: () => undefined })).toBe(false)
})

test.each([
  ['colour:red', '“colour:red” is an unknown term, so it is searched for as a word.'],
  ['is:merjed', 'The values of is: are open, draft, merged'],
  ['ci:red', '“ci:red” is an unknown term.'],
  ['age:soon', 'Write an age like'],
  ['label: is:open', '“label:” needs a value'],
  ['path:src', 'Only patches have it.', 'issue'],
  ['is:merged', 'open, solved, and closed', 'issue'],
])('%s is named as wrong', (query, words, kind?) => {
  expect(problems(query, kind)).toEqual([expect.stringContaining(words)])
})

test('words, links and known terms are not named as wrong', () => {
  expect(problems('cli: ci: fix std::vec https://a.example/b rad:z3gq "a:b" state:merged -age:<2d')).toEqual([])
})

test('every character of any query is in exactly one term', () => {
  const parts = fc.constantFrom(...'-": ,\na'.split(''), 'label:', 'is:', 'open')
  fc.assert(
    fc.property(fc.string({ unit: parts }), (query) => {
      const joined = termsIn(query)
        .map(({ text }) => text)
        .join('')
      expect(joined.replace(/\s/g, '')).toBe(query.replace(/\s/g, ''))
    }),
    { seed: Number(process.env.SEED ?? 1) },
  )
})
