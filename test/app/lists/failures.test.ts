import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { patchList } from '../../../src/app/lists/patch-list'
import { TreeNode } from '../../../src/app/lists/tree-node'
import { setViewed } from '../../../src/app/tasks/patch-list'
import { open, project } from '../../support/host'
import { expand, findRow, outline } from '../../support/rows'

/** `hide` takes a loose object out of storage, and gives a function that puts it back. */
function withPatch() {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'b.txt': 'b\n' })
  const storage = maintainer.peer.storage(maintainer.rid)
  const hide = (name) => {
    const object = maintainer.storageGit('rev-parse', name)
    const file = join(storage, 'objects', object.slice(0, 2), object.slice(2))
    renameSync(file, join(storage, 'hidden'))
    return () => renameSync(join(storage, 'hidden'), file)
  }
  return { maintainer, head, hide, ids: { rid: maintainer.rid, id } }
}

const rowIn = (host) => findRow(patchList(host.app).rows(), 'Change')
const click = (host, row) => host.run(row.command, row.operand)

test('a viewed count that cannot be read is said, with its reason and a retry', async () => {
  const { maintainer, head, hide, ids } = withPatch()
  const first = await open(maintainer)
  await setViewed(first.app, { ...ids, path: 'b.txt' }, true)
  first.close()
  const putBack = hide(`${head}^{tree}`)
  const host = await open(maintainer, { dataDir: first.dataDir })
  await expect.poll(() => rowIn(host).description).toContain('viewed files unknown')
  expect(rowIn(host).tooltip).toMatch(/Your viewed files could not be read: \S/)

  putBack()
  await host.run('refreshOnePatch', ids)
  await expect.poll(() => rowIn(host).description).toContain('1 of 1 viewed')
  expect(rowIn(host).description).not.toContain('unknown')
})

test('ticks that cannot be listed are not shown as none', async () => {
  const { maintainer } = withPatch()
  const dataDir = maintainer.peer.sandbox.folder('data')
  mkdirSync(join(dataDir, 'viewed'))
  writeFileSync(join(dataDir, 'viewed', 'v1'), '')
  const host = await open(maintainer, { dataDir })
  const [notice] = await expand(rowIn(host))
  expect(notice).toMatchObject({
    label: 'Your viewed files could not be read',
    description: expect.stringContaining('ENOTDIR'),
  })

  rmSync(join(dataDir, 'viewed', 'v1'))
  await click(host, notice)
  expect((await expand(rowIn(host))).map(({ label }) => label)).toEqual(['Commits', 'b.txt'])
})

test('files that cannot be listed have a row that says so, and a refresh has the view ask again', async () => {
  const { maintainer, head, hide, ids } = withPatch()
  const putBack = hide(`${head}^{tree}`)
  const host = await open(maintainer)
  expect(await expand(rowIn(host))).toMatchObject([{ description: expect.stringMatching(/^Click to (retry|fetch)/) }])
  const { version } = rowIn(host)

  putBack()
  await host.run('refreshOnePatch', ids)
  expect(rowIn(host).version).not.toEqual(version)
  expect(findRow(await expand(rowIn(host)), 'b.txt')).toBeDefined()
})

const fail = () => {
  throw new Error('The disk is gone.')
}
const withRetry = { description: 'Click to retry · The disk is gone.', command: 'refreshAllPatches' }

test('a row whose drawing fails gives the reason and a retry', () => {
  expect(new TreeNode({ id: 'a', source: 1, draw: fail }, undefined, () => undefined).row).toMatchObject(withRetry)
})

test('a row whose loading fails has the reason and a retry under it', async () => {
  const node = new TreeNode({ id: 'a', label: 'A', load: async () => fail() }, undefined, () => undefined)
  await node.load()
  expect(node.children.map(({ row }) => row)).toMatchObject([withRetry])
})

test('a patch that rad no longer lists stands in one folded row, until restoreDeleted', async () => {
  const { maintainer, ids } = withPatch()
  const host = await open(maintainer)
  const list = patchList(host.app)
  maintainer.rad('patch', 'delete', ids.id, '--no-announce')
  await expect.poll(() => outline(list.rows())).toEqual([{ 'Not Listed by Radicle': ['Change'] }])
  expect(rowIn(host)).toMatchObject({ description: 'contributor', flags: ['unlisted'] })

  await host.run('restoreDeleted', findRow(list.rows(), 'Not Listed'))
  expect(outline(list.rows())).toEqual([{ 'Your Turn': [{ 'Not reviewed yet': ['Change'] }] }])
})
