import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { updateIdentity } from '../../sandbox/private-network.ts'
import { newSandbox, open, project } from '../support/host'

const bodies = ({ repository }, id) => repository.patches.get(id)?.revisions[0].comments.map(({ body }) => body)

test('one fetch that brings a comment, a patch, an issue and a delegate beside hundreds of refs shows them all', async () => {
  const { maintainer, contributor } = await twoNodes(newSandbox(), { 'a.txt': 'a\n' })
  const { id } = maintainer.openPatch('Old', { old: '' })
  maintainer.announce()
  const host = await open(contributor)
  const { repository } = host
  await repository.reader.loadIssues()
  await expect.poll(() => bodies(host, id)).toEqual([])

  // These sort before the objects' refs, so a fetch writes them in between. The next write signs them.
  const head = maintainer.git('rev-parse', 'main')
  const names = Array.from({ length: 600 }, (_, index) => `refs/namespaces/${maintainer.peer.nid}/refs/bulk/${index}`)
  const input = names.map((name) => `create ${name} ${head}\n`).join('')
  maintainer.peer.run('git', ['update-ref', '--stdin'], { cwd: maintainer.peer.storage(maintainer.rid), input })
  maintainer.comment(id, 'Hello')
  const added = maintainer.openPatch('New', { new: '' })
  const issue = maintainer.openIssue('Broken', 'Sample data.')
  updateIdentity(maintainer, 'Add', `--delegate=did:key:${contributor.peer.nid}`)
  await repository.profile.rad.text(['sync', repository.rid, '--fetch'])

  await expect.poll(() => bodies(host, id)).toEqual(['Hello'])
  await expect.poll(() => repository.patches.get(added.id)?.title).toBe('New')
  await expect.poll(() => repository.issues.get(issue)?.title).toBe('Broken')
  await expect.poll(() => repository.actor.isDelegate).toBe(true)
})

/** Makes a write, and leaves storage as a fetch has it after the signed refs. Gives a function that writes the rest. */
function halfFetched(checkout, write) {
  const list = () =>
    new Map(
      checkout
        .storageGit('for-each-ref', '--format=%(refname) %(objectname)')
        .split('\n')
        .map((line) => line.split(' ')),
    )
  const before = list()
  write()
  const late = [...list()].filter(([name, tip]) => before.get(name) !== tip && !name.endsWith('/sigrefs'))
  for (const [name] of late)
    checkout.storageGit('update-ref', ...(before.has(name) ? [name, before.get(name)] : ['-d', name]))
  return () => late.forEach(([name, tip]) => checkout.storageGit('update-ref', name, tip))
}

test('a comment whose ref arrives after the signed refs is shown', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('One', { one: '' })
  const host = await open(maintainer)
  const finish = halfFetched(contributor, () => contributor.comment(id, 'Hello'))
  await host.repository.reader.refresh()
  finish()
  await expect.poll(() => bodies(host, id)).toEqual(['Hello'])
})

test('a patch whose ref has not arrived is not called unreadable, and shows when it has', async () => {
  const { maintainer, contributor } = project()
  const finish = halfFetched(contributor, () => contributor.openPatch('One', { one: '' }))
  const { patches } = (await open(maintainer)).repository
  expect(patches.unreadable.value.size).toBe(0)
  finish()
  await expect.poll(() => patches.all.value[0]?.title).toBe('One')
})

test('an issue closed by a ref that arrives after the signed refs is closed', async () => {
  const { maintainer, contributor } = project()
  const id = contributor.openIssue('Broken', 'Sample data.')
  const { reader, issues } = (await open(maintainer)).repository
  await reader.loadIssues()
  const finish = halfFetched(contributor, () => contributor.rad('issue', 'state', id, '--solved', '--no-announce'))
  await reader.refresh()
  finish()
  await expect.poll(() => issues.get(id).status).toBe('solved')
})

test('an identity that is set after the signed refs is read', async () => {
  const { maintainer, contributor } = project()
  const { repository } = await open(contributor)
  const finish = halfFetched(maintainer, () =>
    updateIdentity(maintainer, 'Add', `--delegate=did:key:${contributor.peer.nid}`),
  )
  await repository.reader.refresh()
  finish()
  await expect.poll(() => repository.actor.isDelegate).toBe(true)
})

test('a rewind whose branch arrives after the signed refs reopens the patch', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('One', { one: '' })
  maintainer.git('pull', '--ff-only', maintainer.peer.storage(maintainer.rid), head)
  maintainer.pushMain()
  const { reader, patches } = (await open(contributor)).repository
  const finish = halfFetched(maintainer, () =>
    maintainer.git('push', '-f', '-o', 'no-sync', 'rad', 'main~:refs/heads/main'),
  )
  await reader.refresh()
  finish()
  await expect.poll(() => patches.get(id).status).toBe('open')
})
