import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { project } from '../support/host'

/** The second of two that are made alike, from files that no other test has. */
async function copiedProject() {
  const files = { 'a.txt': 'Only this file’s tests have this line.\n' }
  const earlier = project(files)
  earlier.contributor.openPatch('Change', { 'a.txt': 'changed\n' })
  await earlier.sandbox.close()
  return { ...project(files), earlierRid: earlier.maintainer.rid }
}

test('a project is copied, with nothing that an earlier test did to its own', async () => {
  const { maintainer, contributor, earlierRid } = await copiedProject()
  expect(maintainer.rad('.')).toBe(earlierRid)
  expect(contributor.rad('self', '--did')).toBe(`did:key:${contributor.peer.nid}`)
  expect(maintainer.storageGit('for-each-ref'), 'refs').not.toContain('xyz.radicle.patch')
  expect(contributor.git('diff-files'), 'edits').toBe('')
})

test('a copied home is set to reach no public host', async () => {
  const { maintainer } = await copiedProject()
  expect(JSON.parse(readFileSync(join(maintainer.peer.home, 'config.json'), 'utf8'))).toMatchObject({
    preferredSeeds: [],
    node: { network: 'test', peers: { type: 'static' }, listen: [], connect: [] },
  })
})

test('projects that are open together have different repositories and nodes', () => {
  const [one, other] = [project().maintainer, project().maintainer]
  expect(one.rid).not.toBe(other.rid)
  expect(one.peer.nid).not.toBe(other.peer.nid)
})
