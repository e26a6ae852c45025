import { expect, test } from 'vitest'
import { mayMerge } from '../../../src/model/cobs/permissions'
import { readBox } from '../../../src/writing/merging/box'
import { openBox, patchBehind, published, setRule, updateIdentity } from '../../support/merging'

const did = ({ peer }) => `did:key:${peer.nid}`

test.each(['rebase', 'squash', 'merge'])(
  'with a threshold of two, a %s waits for the second delegate',
  async (method) => {
    const { maintainer, contributor, id, main } = patchBehind()
    contributor.git('fetch', '--quiet', 'rad', 'main:main')
    contributor.pushMain()
    updateIdentity(maintainer, '--delegate', did(contributor), '--threshold', '2')
    const first = await (await openBox(maintainer)).merge(id, method)
    expect(first).toMatchObject({ type: 'waiting', agreement: { needed: 1, others: [contributor.peer.nid] } })
    expect(published(maintainer)).toBe(main)

    const second = await openBox(contributor)
    const shown = await second.show(id)
    expect(shown).toMatchObject({ method: 'agree', earlier: { author: maintainer.peer.nid }, answered: [] })
    expect(await second.press(shown)).toMatchObject({ type: 'merged' })
    expect(published(maintainer)).toBe(shown.earlier.tip)
  },
)

function releasePatch(rule) {
  const { maintainer, contributor } = patchBehind()
  const start = contributor.git('rev-parse', 'main')
  setRule(maintainer, 'refs/heads/rel*', rule({ maintainer, contributor }))
  contributor.git('fetch', '--quiet', 'rad')
  for (const checkout of [maintainer, contributor])
    checkout.git('push', '-o', 'no-sync', 'rad', `${start}:refs/heads/release`)
  return {
    maintainer,
    contributor,
    start,
    ...contributor.openPatch('Backport', { 'c.txt': '' }, 'patch.target=refs/heads/release'),
  }
}

test('a branch that a rule gives to another peer is merged by that peer, and not by a delegate', async () => {
  const { maintainer, contributor, id, head } = releasePatch((peers) => ({
    allow: [did(peers.contributor)],
    threshold: 1,
  }))
  const delegate = await openBox(maintainer)
  expect(mayMerge(delegate.repository.actor, await delegate.patch(id), delegate.repository.project.value)).toBe(false)
  await expect(delegate.merge(id)).rejects.toThrow('do not let you merge into')
  expect(await (await openBox(contributor)).merge(id)).toMatchObject({ type: 'merged' })
  expect(published(maintainer, 'release')).toBe(head)
})

test('a patch is not called merged until a branch that needs two has moved', async () => {
  const { maintainer, contributor, id, head, start } = releasePatch((peers) => ({
    allow: Object.values(peers).map(did),
    threshold: 2,
  }))
  const first = await openBox(maintainer)
  expect(await first.merge(id)).toMatchObject({
    type: 'waiting',
    agreement: { needed: 1, others: [contributor.peer.nid] },
  })
  expect(published(maintainer, 'release')).toBe(start)
  const patch = await first.patch(id)
  expect(patch.status).toBe('open')
  expect(await readBox(first.repository, patch, patch.revisions[0])).toMatchObject({
    mayMerge: false,
    agreement: { needed: 1 },
  })

  expect(await (await openBox(contributor)).merge(id)).toMatchObject({ type: 'merged' })
  expect(published(maintainer, 'release')).toBe(head)
  expect((await first.patch(id)).status).toBe('merged')
})
