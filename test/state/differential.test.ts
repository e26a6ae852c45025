import { setImmediate } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { twoNodes } from '../../sandbox/network.ts'
import { Peer } from '../../sandbox/peer.ts'
import { until } from '../../sandbox/until.ts'
import { parseCob } from '../../src/radicle/cob-json'
import { newSandbox, open } from '../support/host'
import { anyonesMoves, delegatesMoves, listed, listedJobs } from '../support/random-peer'

// ROUNDS=n runs longer, and SEED=n takes another course.
const rounds = Number(process.env.ROUNDS ?? 1)
const moves = { ...anyonesMoves, ...delegatesMoves }
const deck = [...Object.keys(moves), 'openPatch', 'openIssue', ...Array(5).fill('fetch')]
/** Every move comes up in each round, so that even a short run has them all. */
const round = fc.noBias(
  fc.record({
    order: fc.shuffledSubarray(deck, { minLength: deck.length }),
    rolls: fc.array(fc.record({ peer: fc.nat(2), roll: fc.nat(9999) }), {
      minLength: deck.length,
      maxLength: deck.length,
    }),
  }),
)
/** Gives the other moves something to act on. */
const opening = ['openPatch', 'openPatch', 'openIssue', 'startRun', 'merge'].map((move) => ({ move, peer: 0, roll: 0 }))
const course = fc
  .sample(round, rounds)
  .map(({ order, rolls }, index) => [
    ...(index === 0 ? opening : []),
    ...order.map((move, at) => ({ move, ...rolls[at] })),
  ])

const lines = (cobs) => cobs.map(({ id, status, title }) => `${id.slice(0, 7)} ${status} ${title}`).sort()
const results = { Started: undefined, Succeeded: 'passed', Failed: 'failed' }

function radsState(checkout) {
  const runs = listedJobs(checkout).flatMap((job) =>
    job.runs.flatMap((node) =>
      node.runs.map(({ run_id, status }) => [job.oid, node.node_id, run_id, results[status.Finished ?? status]].join()),
    ),
  )
  return { patches: lines(listed(checkout, 'patch')), issues: lines(listed(checkout, 'issue')), runs: runs.sort() }
}

function ourState({ patches, issues, jobs }) {
  const runs = jobs.recentCommits().flatMap((commit) => jobs.of(commit)?.runs ?? [])
  return {
    patches: lines(patches.all.value),
    issues: lines(issues.all.value),
    runs: runs.map(({ commit, node, id, result }) => [commit, node, id, result].join()).sort(),
  }
}

/** The lines that only one side has. */
function differences(rads, ours) {
  const only = (side, a, b) => a.filter((line) => !b.includes(line)).map((line) => `${side}: ${line}`)
  return Object.keys(rads).flatMap((key) => [
    ...only(`only rad's ${key}`, rads[key], ours[key]),
    ...only(`only our ${key}`, ours[key], rads[key]),
  ])
}

/** Asking rad blocks this process, and so the hosts in it. They get a while to reach each of its answers. */
async function lastingDifferences(checkout, repository) {
  const rads = radsState(checkout)
  const now = () => differences(rads, ourState(repository))
  await until('agreement', () => now().length === 0, 1500).catch(() => undefined)
  return now()
}

test(
  'after random writes, deletions, merges, rewinds and fetches among three nodes, each live state equals rad’s',
  { timeout: 120_000 + rounds * 90_000 },
  async ({ annotate }) => {
    const sandbox = newSandbox()
    const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'a\n' })
    const third = new Peer(sandbox, 'third')
    await third.start(maintainer.peer, contributor.peer)
    const checkouts = [maintainer, contributor, await maintainer.cloneTo(third)]
    const repositories = []
    for (const checkout of checkouts) {
      repositories.push((await open(checkout)).repository)
      await repositories.at(-1).reader.loadIssues()
    }
    const done: Record<string, number> = {}
    const fetch = async (peer, seed) => {
      // Through the host's runner, so that the host goes on watching while the node writes.
      const args = ['sync', maintainer.rid, '--fetch', '--seed', checkouts[seed].peer.nid]
      return repositories[peer].profile.rad.text(args)
    }
    const play = async ({ move, peer, roll }) => {
      if (move === 'fetch') return fetch(peer, (peer + 1 + (roll % 2)) % 3)
      return moves[move](checkouts[move in delegatesMoves ? 0 : peer], roll)
    }
    const expectAgreement = async (when) => {
      for (const [peer, checkout] of checkouts.entries()) {
        const message = `${checkout.peer.alias}, ${when}`
        await expect
          .poll(() => lastingDifferences(checkout, repositories[peer]), { message, timeout: 40_000 })
          .toEqual([])
      }
    }

    for (const [index, steps] of course.entries()) {
      for (const step of steps) {
        const outcome = await play(step)
        if (outcome !== undefined) done[step.move] = (done[step.move] ?? 0) + 1
        await setImmediate()
      }
      await expectAgreement(`after round ${index + 1}`)
    }
    for (const peer of [0, 1, 2]) for (const other of [1, 2]) await fetch(peer, (peer + other) % 3)
    await expectAgreement('at the end')

    // rad's lists come from its cache, which could be as wrong as we are. So each item is worked out afresh.
    for (const [peer, checkout] of checkouts.entries()) {
      const { patches, issues } = repositories[peer]
      const held = () => [...patches.all.value, ...issues.all.value]
      await expect.poll(() => [patches, issues].some((store) => store.isWaiting)).toBe(false)
      for (const cob of held()) {
        const afresh = parseCob(cob.kind, cob.id, JSON.stringify(checkout.show(cob.id, cob.kind)))
        expect(cob, `${cob.title} of ${checkout.peer.alias}`).toEqual(afresh)
      }
    }
    await annotate(JSON.stringify(done))
    expect(Object.keys(done).length, 'kinds of move that took effect').toBeGreaterThan(11)
  },
)
