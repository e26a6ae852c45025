import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { fetchFrom } from '../../sandbox/private-network.ts'
import { newSandbox, open, project } from '../support/host'

const setMain = (maintainer, commit) =>
  maintainer.git('push', '-f', '-o', 'no-sync', 'rad', `${commit}:refs/heads/main`)

/** A squash, which rad's own push does not notice being taken back. */
function squashed({ maintainer, contributor } = project()) {
  const { id } = contributor.openPatch('One', { one: '' })
  const commit = maintainer.commit('One, squashed', { one: '' })
  maintainer.pushMain()
  maintainer.act(id, { type: 'merge', revision: id, commit })
  return { maintainer, id, commit }
}

test('a patch whose merge was rewound on another node is open again, in rad too', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const { id, head } = maintainer.openPatch('One', { one: '' })
  setMain(maintainer, head)
  fetchFrom(contributor, maintainer.peer)
  const { patches } = (await open(contributor)).repository
  await expect.poll(() => patches.get(id)?.status).toBe('merged')
  setMain(maintainer, `${head}~`)
  fetchFrom(contributor, maintainer.peer)
  await expect.poll(() => patches.get(id).status).toBe('open')
  expect(contributor.rad('patch', 'list', '--open')).toContain('One')
})

test('a squash that was rewound while the editor was closed is open again', async () => {
  const { maintainer, id, commit } = squashed()
  setMain(maintainer, `${commit}~`)
  const { patches } = (await open(maintainer)).repository
  await expect.poll(() => patches.get(id).status).toBe('open')
})

test('a patch is merged again when its branch is restored', async () => {
  const { maintainer, id, commit } = squashed()
  const { patches } = (await open(maintainer)).repository
  setMain(maintainer, `${commit}~`)
  await expect.poll(() => patches.get(id).status).toBe('open')
  setMain(maintainer, commit)
  await expect.poll(() => patches.get(id).status).toBe('merged')
})

test('a branch that only moves on rebuilds nothing', async () => {
  const { maintainer, id } = squashed()
  const { log, patch } = await open(maintainer)
  maintainer.commit('More', { more: '' })
  maintainer.pushMain()
  expect((await patch(id)).status).toBe('merged')
  expect(log.lines.join('\n')).not.toContain('patch cache')
})
