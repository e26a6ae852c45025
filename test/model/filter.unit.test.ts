import { expect, test } from 'vitest'
import { matches, parseFilter } from '../../src/model/filter'

const patch = {
  ...{ kind: 'patch', id: 'abcdef0123', title: 'Better', author: 'them', status: 'open', labels: ['bug'] },
  revisions: [{ author: 'them', reviews: [{ author: 'me' }] }],
}
const context = { me: 'me', nameOf: () => 'contributor', ciOf: () => 'failed' }

test.each(['BETT', 'abcdef0', 'is:open author:contributor label:bug ci:failed', 'is:draft is:open'])(
  '“%s” finds the patch',
  (query) => {
    expect(matches(parseFilter(query), patch, context)).toBe(true)
  },
)

test.each(['worse', 'author:me', 'ci:passed', 'label:bu', 'is:awaiting-my-review'])('“%s” leaves it out', (query) => {
  expect(matches(parseFilter(query), patch, context)).toBe(false)
})
