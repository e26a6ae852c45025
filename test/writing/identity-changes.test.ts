import { expect, test } from 'vitest'
import { fetchFrom, privateRepository, updateIdentity } from '../../sandbox/private-network.ts'
import { describeRevision, describeVotes, openProposals } from '../../src/model/network/identity'
import { routedRepositories } from '../../src/radicle/project'
import { castVote, proposeChange } from '../../src/writing/identity-changes'
import { newSandbox, open, project } from '../support/host'

async function manage(checkout) {
  const host = await open(checkout)
  const { queue, repository } = host
  const change = async (changes) => {
    const { current } = await repository.identity.read()
    return (await proposeChange(queue, repository, current, { ...current.document, ...changes })).revision
  }
  const vote = async (id, verdict) => (await castVote(queue, repository, id, verdict)).revision
  return { ...host, change, vote, stored: () => JSON.parse(checkout.rad('inspect', '--identity')) }
}

async function twoDelegates() {
  const { maintainer, contributor } = project()
  contributor.pushMain()
  updateIdentity(maintainer, 'Add', `--delegate=did:key:${contributor.peer.nid}`)
  return { maintainer, contributor, host: await manage(maintainer) }
}

const rename = (delegate, name) =>
  updateIdentity(delegate, 'Rename', '--payload', 'xyz.radicle.project', 'name', `"${name}"`)

test('a sole delegate’s name and description take effect at once, as typed', async () => {
  const { change, stored, repository } = await manage(project().maintainer)
  const details = { name: '-größe', description: '--"quoted" <!-- \\ $HOME' }
  expect((await change(details)).state).toBe('accepted')
  expect(stored().payload['xyz.radicle.project']).toMatchObject(details)
  expect(repository.name).toBe('-größe')
})

test('a new default branch has a head before anyone pushes to it again', async () => {
  const { maintainer } = project()
  const head = maintainer.commit('Next', { next: '' })
  maintainer.git('push', '-o', 'no-sync', 'rad', 'HEAD:refs/heads/next')
  const { change, repository } = await manage(maintainer)
  await change({ defaultBranch: 'next' })
  expect(repository.requireProject().defaultBranch).toBe('next')
  expect(await repository.branchHead('next')).toBe(head)
})

test('a default branch that no delegate has published is refused', async () => {
  const { change } = await manage(project().maintainer)
  await expect(change({ defaultBranch: 'nowhere' })).rejects.toThrow('must have published nowhere')
})

test('a threshold that would leave the repository with no head is refused, naming who must push', async () => {
  const { maintainer, contributor } = project()
  const { change } = await manage(maintainer)
  await change({ delegates: [maintainer.peer.nid, contributor.peer.nid] })
  await expect(change({ threshold: 2 })).rejects.toThrow(`missing from did:key:${contributor.peer.nid}`)
})

test('a change to a version that was replaced meanwhile is refused', async () => {
  const { maintainer } = project()
  const { queue, repository } = await manage(maintainer)
  const { current } = await repository.identity.read()
  rename(maintainer, 'theirs')
  const late = proposeChange(queue, repository, current, { ...current.document, description: 'Mine' })
  await expect(late).rejects.toThrow('changed meanwhile')
})

test('only a delegate changes the identity', async () => {
  const { change } = await manage(project().contributor)
  await expect(change({ name: 'mine' })).rejects.toThrow('Only a delegate')
})

test('with two delegates a change waits for the other, whose acceptance shows unasked', async () => {
  const { contributor, host } = await twoDelegates()
  const { identity, project } = host.repository
  const proposal = await host.change({ threshold: 2 })
  expect(describeVotes(identity.value.value, proposal)).toBe('1 accepted, 2 needed')
  expect(project.value.threshold).toBe(1)
  contributor.rad('id', 'accept', proposal.id, '--no-confirm')
  await expect.poll(() => openProposals(identity.value.value)).toEqual([])
  await expect.poll(() => project.value.threshold).toBe(2)
})

test.each([
  ['accept', 'accepted', 'theirs'],
  ['reject', 'rejected', 'sample'],
])('a vote to %s decides another delegate’s proposal', async (vote, state, name) => {
  const { contributor, host } = await twoDelegates()
  expect((await host.vote(rename(contributor, 'theirs'), vote)).state).toBe(state)
  expect(host.repository.name).toBe(name)
})

test('a second proposal waits until the first is withdrawn', async () => {
  const { host } = await twoDelegates()
  const first = await host.change({ name: 'first' })
  await expect(host.change({ name: 'second' })).rejects.toThrow('one proposal at a time')
  expect((await host.vote(first.id, 'withdraw')).state).toBe('withdrawn')
  expect((await host.change({ name: 'second' })).state).toBe('active')
})

test('another delegate’s proposal cannot be withdrawn', async () => {
  const { contributor, host } = await twoDelegates()
  await expect(host.vote(rename(contributor, 'theirs'), 'withdraw')).rejects.toThrow('Only its author')
})

test('a removed delegate is gone once the majority accepts', async () => {
  const { maintainer, contributor, host } = await twoDelegates()
  const { id } = await host.change({ delegates: [maintainer.peer.nid] })
  contributor.rad('id', 'accept', id, '--no-confirm')
  expect(host.stored().delegates).toEqual([`did:key:${maintainer.peer.nid}`])
})

test('a proposal is described by what it changes, whatever its title says', async () => {
  const { contributor, host } = await twoDelegates()
  const id = updateIdentity(contributor, 'Fix a typo', '--threshold=2', '--payload', 'com.example.sample', 'key', '1')
  const identity = await host.repository.identity.read()
  const proposal = identity.revisions.find((revision) => revision.id === id)
  expect(describeRevision(identity, proposal, String)).toEqual([
    'Require 2 delegates for a merge, instead of 1',
    'Change other parts of the identity, which the diff shows',
  ])
})

test('an allowed peer can clone, and gets nothing new once disallowed', async () => {
  const { owner, guest } = await privateRepository(newSandbox())
  const { change } = await manage(owner)
  await change({ allowed: [guest.nid] })
  const clone = await owner.cloneTo(guest)
  await change({ allowed: [] })
  owner.openIssue('Secret', 'Sample data.')
  fetchFrom(clone, owner.peer)
  expect(clone.rad('issue', 'list')).not.toContain('Secret')
})

test('a repository made public is offered to the network', async () => {
  const { owner, guest } = await privateRepository(newSandbox())
  const { change, repository } = await manage(owner)
  await change({ allowed: undefined })
  expect(await routedRepositories(repository.profile.rad)).toMatchObject([{ rid: owner.rid }])
  await expect.poll(() => guest.rad('node', 'routing')).toContain(owner.rid)
})
