import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runQueue } from '../../../src/model/merging/queue-rules'

/** SECONDS_TO_RUN=60 tries as many stories as fit, in place of the usual few. */
const seconds = Number(process.env.SECONDS_TO_RUN ?? 0)
const runs = seconds > 0 ? { numRuns: 1e9, interruptAfterTimeLimit: seconds * 1000 } : { numRuns: 500 }

class Interrupted extends Error {}

/**
 * A queue whose commits are lists of changes. Each has an id of its own, as a commit that is made again has. `breaks`
 * lists sets of changes that fail together, and `clashes` those that conflict. Before each step, one of `events` happens.
 */
function world({ waiting, later = [], breaks = [], clashes = [], events = [] }) {
  let ids = 0
  const commit = (changes) => ({ id: ++ids, changes })
  const holdsOneOf = (sets, changes) => sets.some((set) => set.every((change) => changes.includes(change)))
  const state = { waiting: [...waiting], target: commit([]), tested: [], pushes: [], held: [], cancelled: [] }
  const [pending, arrivals] = [[...events], [...later]]
  const step = () => {
    const event = pending.shift()
    if (event === 'restart') throw new Interrupted()
    if (event === 'move') state.target = commit([...state.target.changes, 'direct'])
    if (event === 'join') state.waiting.push(...arrivals.splice(0, 1))
    if (typeof event === 'number') state.cancelled.push(...state.waiting.splice(event, 1))
    return event
  }
  const stands = (chain) => chain[0].onto === state.target && chain.every(({ entry }) => state.waiting.includes(entry))
  const leave = (entry) => (state.waiting = state.waiting.filter((other) => other !== entry))
  const queue = {
    next: async () => (step(), [...state.waiting]),
    make: async (entry, ahead) => {
      step()
      const onto = ahead.at(-1)?.tip ?? state.target
      const changes = [...onto.changes, entry]
      const isClash = clashes.some((set) => set.includes(entry) && holdsOneOf([set], changes))
      return isClash ? 'conflict' : { entry, onto, tip: commit(changes) }
    },
    stands: async (chain) => (step(), stands(chain)),
    test: async (chain) => {
      const { tip, onto } = chain.at(-1)
      const event = step()
      if (event === 'stop' && !stands(chain)) return { type: 'stopped' }
      const passed = !holdsOneOf(breaks, tip.changes) && event !== 'flake'
      state.tested.push({ tip, passed })
      return passed ? { type: 'passed' } : { type: 'failed', commit: tip, onto }
    },
    push: async (chain) => {
      step()
      if (!stands(chain)) return
      const { tip } = chain.at(-1)
      const hasPassed = state.tested.some((run) => run.tip === tip && run.passed)
      state.pushes.push({ from: state.target, tip, hasPassed, entries: chain.map(({ entry }) => entry) })
      state.target = tip
      for (const { entry } of chain) leave(entry)
    },
    holdBack: async (entry, setback) => {
      if (state.waiting.includes(entry)) state.held.push({ entry, setback, target: state.target })
      leave(entry)
    },
  }
  const run = () => runQueue(queue).catch((error) => (error instanceof Interrupted ? run() : Promise.reject(error)))
  return run().then(() => ({ ...state, queued: [...waiting, ...later].filter((one) => !arrivals.includes(one)) }))
}

const names = [...'abcdefghijkl']
const sets = fc.array(fc.subarray([...names, 'direct'], { minLength: 1, maxLength: 2 }), { maxLength: 4 })
const event = fc.oneof(
  { weight: 4, arbitrary: fc.constant('nothing') },
  fc.constantFrom('move', 'join', 'join', 'restart', 'flake', 'stop'),
  fc.nat(5),
)
const story = fc
  .record({
    first: fc.integer({ min: 1, max: 10 }),
    breaks: sets,
    clashes: sets,
    events: fc.array(event, { maxLength: 60, size: 'max' }),
  })
  .map(({ first, ...rest }) => ({ ...rest, waiting: names.slice(0, first), later: names.slice(first) }))

test(
  'whatever happens meanwhile, the target only moves to a tip that passed, and only the patch at fault is held back',
  () =>
    fc.assert(
      fc.asyncProperty(story, async (told) => {
        const { pushes, held, cancelled, waiting, queued, tested } = await world(told)
        for (const { from, tip, hasPassed, entries } of pushes) {
          expect(hasPassed, 'that very tip passed').toBe(true)
          expect(tip.changes, 'it adds those patches and nothing else').toEqual([...from.changes, ...entries])
        }
        for (const { entry, setback, target } of held.filter(({ setback }) => setback.type === 'failed')) {
          expect(setback.commit.changes, 'it failed alone on the target').toEqual([...target.changes, entry])
          expect(tested).toContainEqual({ tip: setback.commit, passed: false })
        }
        for (const { entry, target } of held.filter(({ setback }) => setback.type === 'taken-out')) {
          const clashes = (set) => set.includes(entry) && set.every((one) => [...target.changes, entry].includes(one))
          expect(told.clashes.some(clashes), 'it conflicts with the target itself').toBe(true)
        }
        const ended = [...pushes.flatMap(({ entries }) => entries), ...held.map(({ entry }) => entry), ...cancelled]
        expect(ended.sort(), 'each patch ends in one way').toEqual(queued)
        expect(waiting).toEqual([])
      }),
      runs,
    ),
  (seconds + 30) * 1000,
)

const eight = names.slice(0, 8)
/** The first is tested at once, and the others join while that runs. */
const oneByOne = async (breaks) => {
  const first = await world({ waiting: eight.slice(0, 1), breaks })
  const rest = await world({ waiting: eight.slice(1), breaks })
  return first.tested.length + rest.tested.length
}

test('eight good patches take one run, or two if the first did not wait for the others', async () => {
  expect((await world({ waiting: eight })).tested).toHaveLength(1)
  expect(await oneByOne([])).toBe(2)
})

test.each(eight)('a bad patch %s among eight is found within six runs, and the other seven land', async (bad) => {
  const { tested, target, held } = await world({ waiting: eight, breaks: [[bad]] })
  expect(target.changes).toEqual(eight.filter((name) => name !== bad))
  expect(held).toMatchObject([{ entry: bad, setback: { type: 'failed' } }])
  expect(tested.length).toBeLessThanOrEqual(5)
  expect(await oneByOne([[bad]])).toBeLessThanOrEqual(6)
})

test('a patch that conflicts only with one that then fails still lands', async () => {
  const { target } = await world({ waiting: ['a', 'b'], breaks: [['a']], clashes: [['a', 'b']] })
  expect(target.changes).toEqual(['b'])
})
