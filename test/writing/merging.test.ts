import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { beginMerge, finishMerge, undoMerge } from '../../src/writing/merging'
import { open, project } from '../support/host'

async function merger(checkout, id) {
  const { repository, copy, queue, patch } = await open(checkout)
  const finish = () => finishMerge(queue, repository, copy)
  const merge = async (method) => {
    const current = await patch(id)
    const begun = await beginMerge(repository, copy, current, current.revisions[0], method)
    return begun.type === 'done' ? finish() : begun
  }
  return { merge, finish, undo: () => undoMerge(repository, copy), status: async () => (await patch(id)).status }
}

function setUp() {
  const { maintainer, contributor } = project({ 'a.txt': 'a\n' })
  const base = maintainer.git('rev-parse', 'HEAD')
  return { maintainer, contributor, base, ...contributor.openPatch('Change', { 'a.txt': 'changed\n' }) }
}

test.each(['fast-forward', 'merge', 'squash'])('a %s is pushed and marked merged', async (method) => {
  const { maintainer, id, base, head } = setUp()
  const { merge, status } = await merger(maintainer, id)
  expect([await merge(method), await status()]).toEqual([{ type: 'merged' }, 'merged'])
  const [tip, parents] = maintainer.storageGit('log', '-1', '--format=%H|%P', 'main').split('|')
  expect([tip === head, parents]).toEqual([method === 'fast-forward', method === 'merge' ? `${base} ${head}` : base])
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('changed')
})

test.each(['merge', 'squash'])('a conflict in a %s can be undone, or resolved and continued', async (method) => {
  const { maintainer, id } = setUp()
  const before = maintainer.commit('Meanwhile', { 'a.txt': 'other\n' })
  maintainer.pushMain()
  const { merge, finish, undo, status } = await merger(maintainer, id)
  expect(await merge(method)).toEqual({ type: 'conflicts', files: ['a.txt'] })
  await undo()
  expect([maintainer.git('rev-parse', 'HEAD'), maintainer.git('status', '--short'), await status()]).toEqual([
    before,
    '',
    'open',
  ])

  await merge(method)
  maintainer.git('add', 'a.txt')
  await expect(finish()).rejects.toThrow('Conflict markers are left in a.txt')
  maintainer.write({ 'a.txt': 'both\n' })
  maintainer.git('add', 'a.txt')
  expect([await finish(), maintainer.storageGit('show', 'main:a.txt')]).toEqual([{ type: 'merged' }, 'both'])
})

test('a failed push is continued, in another window too', async () => {
  const { maintainer, id } = setUp()
  const hook = join(maintainer.path, '.git', 'hooks', 'pre-push')
  writeFileSync(hook, '#!/bin/sh\necho not today >&2; exit 1\n', { mode: 0o755 })
  await expect((await merger(maintainer, id)).merge('squash')).rejects.toThrow('not today')
  rmSync(hook)
  expect(await (await merger(maintainer, id)).finish()).toEqual({ type: 'merged' })
  expect(maintainer.storageGit('rev-list', '--count', 'main')).toBe('2')
})

test('edits and unpushed commits are never swept into a merge', async () => {
  const { maintainer, id } = setUp()
  const { merge } = await merger(maintainer, id)
  maintainer.write({ 'a.txt': 'mine\n' })
  expect(await merge('squash')).toEqual({ type: 'in-the-way', files: ['a.txt'] })
  maintainer.commit('Private')
  await expect(merge('squash')).rejects.toThrow('has commits that are not pushed')
})

test.each(['merge', 'squash'])('with a threshold of two, a %s waits for the second delegate', async (method) => {
  const { maintainer, contributor, id } = setUp()
  contributor.pushMain()
  maintainer.rad(
    'id',
    'update',
    '--title',
    'Two',
    '--description',
    'Sample',
    '--delegate',
    `did:key:${contributor.peer.nid}`,
    '--threshold',
    '2',
    '--no-confirm',
  )
  expect(await (await merger(maintainer, id)).merge(method)).toEqual({ type: 'waiting', delegatesNeeded: 1 })
  expect(await (await merger(contributor, id)).merge('agree')).toEqual({ type: 'merged' })
  expect(maintainer.storageGit('rev-parse', 'main')).toBe(maintainer.git('rev-parse', 'HEAD'))
})
