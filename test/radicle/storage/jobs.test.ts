import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { describeCi } from '../../../src/model/ci/ci'
import { open, project } from '../../support/host'

async function setUp() {
  const { maintainer } = project()
  const [ci, stranger] = [new Author('ci'), new Author('stranger')]
  const host = await open(maintainer, { settings: { 'ci.trustedNodes': [ci.nid] } })
  const forge = new Forge(maintainer)
  const base = maintainer.git('rev-parse', 'HEAD')
  let made = 0
  const commit = () => forge.commit(stranger, `Commit ${made++}`, base, { file: 'sample' })
  const said = async (id) => (forge.flush(), describeCi(await host.ci(id)))
  return { maintainer, host, forge, ci, stranger, commit, said }
}

test('on random histories, our runs equal those of rad-job', async () => {
  const { maintainer, host, forge, commit } = await setUp()
  const nodes = ['one', 'two', 'three'].map((alias) => new Author(alias))
  const step = fc.record({
    node: fc.nat(2),
    finish: fc.constantFrom(undefined, 'Succeeded', 'Failed'),
    badSignature: fc.integer({ min: 0, max: 14 }).map((roll) => roll === 7),
    hasFetched: fc.boolean(),
  })
  const job = fc.record({ commit: fc.nat(39), steps: fc.array(step, { maxLength: 10, size: 'max' }) })
  const commits = Array.from({ length: 40 }, commit)
  let [at, written] = [1_700_000_000, 0]
  for (const { commit: index, steps } of fc.sample(job, 120)) {
    const id = forge.job(nodes[0], commits[index], { at: at++ })
    const [tips, unfinished] = [new Map(), nodes.map(() => [])]
    for (const { node, finish, badSignature, hasFetched } of steps) {
      const uuid = (finish && unfinished[node].pop()) || undefined
      const action = uuid
        ? { Finished: { uuid, reason: finish } }
        : { Run: { uuid: crypto.randomUUID(), log: `https://ci.example/${written++}` } }
      if (action.Run) unfinished[node].push(action.Run.uuid)
      const parents = hasFetched && tips.size > 0 ? [...tips.values()] : [tips.get(node) ?? id]
      tips.set(node, forge.entry('job', id, nodes[node], [action], { parents, badSignature, at: at++ }))
    }
  }
  forge.flush()

  const states = { Started: undefined, Succeeded: 'passed', Failed: 'failed' }
  const { jobs } = JSON.parse(maintainer.peer.run('rad-job', ['list'], { cwd: maintainer.path }))
  const theirs = jobs.flatMap((found) =>
    found.runs.flatMap(({ node_id, runs }) =>
      runs.map((run) =>
        [found.job_id, found.oid, node_id, run.run_id, run.log, states[run.status.Finished ?? run.status]].join(),
      ),
    ),
  )
  const ours = []
  for (const id of commits)
    ours.push(
      ...(await host.ci(id)).runs.map((run) => [run.job, run.commit, run.node, run.id, run.log, run.result].join()),
    )
  expect(ours.sort()).toEqual(theirs.sort())
  expect(ours.length).toBeGreaterThan(200)
  expect(ours.length).toBeLessThan(written)
})

test('a run’s end counts when the broker filed it under another node’s job', async () => {
  const { forge, ci, stranger, commit, said } = await setUp()
  const id = commit()
  const { uuid } = forge.run(ci, id)
  const { job } = forge.run(stranger, id, 'Succeeded')
  forge.entry('job', job, ci, [{ Finished: { uuid, reason: 'Failed' } }])
  expect(await said(id)).toBe('CI failed')
})

test('an end in another job counts only from the node that started the run', async () => {
  const { forge, ci, stranger, commit, said } = await setUp()
  const id = commit()
  const { uuid } = forge.run(ci, id)
  forge.entry('job', forge.job(stranger, id), stranger, [{ Finished: { uuid, reason: 'Succeeded' } }])
  expect(await said(id)).toBe('CI running')
})

test('a followed contributor’s pass for their own patch is marked', async () => {
  const { maintainer, host, forge, stranger, commit, said } = await setUp()
  const head = commit()
  const id = forge.patch(stranger, 'Change', maintainer.git('rev-parse', 'HEAD'), head)
  forge.run(stranger, head, 'Succeeded')
  maintainer.rad('follow', stranger.nid)
  await expect.poll(() => said(head)).toBe('CI passed (by its author)')
  expect(describeCi(host.repository.ci.ofPatch(await host.patch(id)))).toBe('CI passed (by its author)')
})

test('a pass by the author of a revision to another’s patch is marked', async () => {
  const { maintainer, forge, ci, stranger, commit, said } = await setUp()
  const [base, head] = [maintainer.git('rev-parse', 'HEAD'), commit()]
  const id = forge.patch(stranger, 'Change', base, commit())
  forge.entry('patch', id, ci, [{ type: 'revision', description: '', base, oid: head }], { related: [base, head] })
  forge.run(ci, head, 'Succeeded')
  expect(await said(head)).toBe('CI passed (by its author)')
})

test('a forged ending counts for nothing', async () => {
  const { forge, ci, stranger, commit, said } = await setUp()
  const id = commit()
  const { job, uuid } = forge.run(ci, id, 'Failed')
  const pass = [
    { Run: { uuid: crypto.randomUUID(), log: 'https://no.url.example.com/' } },
    { Finished: { uuid, reason: 'Succeeded' } },
  ]
  forge.entry('job', job, ci, pass, { badSignature: true, holder: stranger })
  expect(await said(id)).toBe('CI failed')
  forge.entry('job', job, stranger, pass)
  expect(await said(id)).toBe('CI failed')
})

test('a trusted node’s pass, replayed onto another commit, counts for nothing', async () => {
  const { forge, ci, stranger, commit, said } = await setUp()
  const [good, bad] = [commit(), commit()]
  const { uuid } = forge.run(ci, good, 'Succeeded', { log: 'https://old.example/' })
  const job = forge.job(stranger, bad)
  const copied = { holder: stranger }
  const run = forge.entry('job', job, ci, [{ Run: { uuid, log: 'https://old.example/' } }], copied)
  const ending = forge.entry('job', job, ci, [{ Finished: { uuid, reason: 'Succeeded' } }], {
    ...copied,
    parents: [run],
  })
  expect(await said(bad)).toBe('No CI')

  // The node builds on what it fetched, which carries the copies into its own namespace.
  forge.entry('job', job, ci, [{ Run: { uuid: crypto.randomUUID(), log: 'https://ci.example/' } }], {
    parents: [ending],
  })
  expect(await said(bad)).toBe('CI running')
  expect(await said(good)).toBe('CI passed')
})

test('a job whose unsigned trailer names another commit gives that commit nothing', async () => {
  const { forge, ci, commit, said } = await setUp()
  const [tested, other] = [commit(), commit()]
  forge.run(ci, tested, 'Succeeded', { related: [other] })
  expect(await said(other)).toBe('No CI')
})

test('a job that is unreadable or over the limit is shown as such, and hides no other', async () => {
  const { host, forge, ci, commit, said } = await setUp()
  const [odd, long, fine] = [commit(), commit(), commit()]
  forge.entry('job', forge.job(ci, odd), ci, [{ Unknown: {} }])
  const job = forge.job(ci, long)
  for (let [count, tip] = [0, job]; count < 2001; count++)
    tip = forge.entry('job', job, ci, [{ Run: { uuid: crypto.randomUUID(), log: '' } }], { parents: [tip] })
  forge.run(ci, fine, 'Succeeded')
  expect(await said(odd)).toBe('Could not read CI')
  expect(await said(long)).toBe('Could not read CI')
  expect(await said(fine)).toBe('CI passed')
  expect((await host.ci(long)).problems).toEqual([expect.stringContaining('over the limit of 2000 entries')])
})

test('following a node makes it trusted', async () => {
  const { maintainer, host, forge, stranger, commit, said } = await setUp()
  const id = commit()
  forge.run(stranger, id, 'Succeeded')
  expect(await said(id)).toBe('CI passed (unknown node)')
  maintainer.rad('follow', stranger.nid)
  await expect.poll(() => describeCi(host.repository.ci.of(id))).toBe('CI passed')
})
