import { expect, test } from 'vitest'
import { parseInbox } from '../../src/radicle/inbox'

test.each([
  [
    'a title cannot pass for a column',
    '7   ●   abcdef0   x   issue   open   y   patch   open   peer   now',
    { number: '7', unread: true, kind: 'patch', name: 'abcdef0', alias: 'peer' },
  ],
  [
    'a peer may have no alias',
    '007       abcdef0   Title   issue   open          2 minutes ago',
    { unread: false, kind: 'issue', alias: '' },
  ],
  [
    'an alias may look like a state',
    '1   ●   main   Fix   branch   merged   open   now',
    { kind: 'branch', state: 'merged', alias: 'open' },
  ],
  [
    'a deleted branch has no subject',
    '1   ●   topic/a          branch   deleted   peer   now',
    { name: 'topic/a', summary: '', state: 'deleted' },
  ],
  [
    'a title may look like a type',
    '1   ●   abcdef0   package.json   patch   open   peer   now',
    { kind: 'patch', summary: 'package.json' },
  ],
  [
    'an object of an unknown type is kept',
    '1   ●   abcdef0      com.example.plan      a.b   now',
    { kind: 'other', summary: 'com.example.plan' },
  ],
])('%s', (_, row, expected) => {
  expect(parseInbox(`│ sample │\n│ ${row} │`)).toMatchObject([expected])
})
