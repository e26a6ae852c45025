import { expect, test } from 'vitest'
import { postsOf } from '../../src/model/cobs/cob'
import { autorun } from '../../src/system/reactive'
import { open, project } from '../support/host'

test('a comment being sent counts once at every moment, also when the same words were posted before', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('One', { one: '' })
  const { repository, drafts, publisher, refOf, send } = await open(maintainer)
  const place = { type: 'comment', revision: id }
  await send(id, place, { text: 'Same' })
  drafts.save(refOf(id), place, { text: 'Same' })

  const seen = new Set()
  const watching = autorun(() => {
    const patch = repository.require(refOf(id))
    const posted = [...postsOf(patch)].filter(({ post }) => post.body === 'Same')
    const waiting = drafts.of(refOf(id)).filter((draft) => !publisher.hasLanded(draft, patch))
    seen.add(`${posted.length} posted, ${waiting.length} waiting`)
  })
  await send(id, place)
  watching.dispose()
  expect([...seen]).toEqual(['1 posted, 1 waiting', '2 posted, 0 waiting'])
})
