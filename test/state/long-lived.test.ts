import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { until } from '../../sandbox/until.ts'
import { patchList } from '../../src/app/lists/patch-list'
import { mergeBox } from '../../src/app/page/merge-box'
import { Readings } from '../../src/app/page/readings'
import { currentRevision } from '../../src/model/cobs/patch'
import { disposeAll } from '../../src/system/reactive'
import { open, project } from '../support/host'
import { inParts, reviewMoves } from '../support/random-review'
import { drawRows } from '../support/rows'

// ROUNDS=n runs longer, and SEED=n takes another course.
const rounds = Number(process.env.ROUNDS ?? 0)
const kinds = ['open', 'stack', 'amend', 'accept', 'reply', 'rebase', 'conflict', 'squash', 'merge', 'rewind']

/** Each viewer starts with a course that once left a stale answer. The rest is random. */
const openings = {
  maintainer: ['open', 'accept', 'rebase', 'stack', 'squash'],
  contributor: ['open', 'stack', 'accept', 'rebase', 'squash'],
}

function courseFor(viewer) {
  const order = fc.shuffledSubarray(kinds, { minLength: kinds.length })
  const shuffles = fc
    .sample(fc.noBias(order), 2 * (rounds + 1))
    .filter((_, index) => index % 2 === Number(viewer === 'contributor'))
  const random = shuffles.flat().slice(0, rounds * kinds.length + 3)
  const rolls = fc.sample(fc.noBias(fc.nat(9999)), random.length)
  return [
    ...openings[viewer].map((move) => ({ move, roll: 0 })),
    ...random.map((move, at) => ({ move, roll: rolls[at] })),
  ]
}

/** What a window shows: its rows, and the box of each open patch, which stays open as a page does. */
function watch({ app, repository, workspace, close }) {
  const list = patchList(app)
  const [boxes, parts] = [new Map(), []]
  const boxOf = ({ id }) => {
    const shown = () => {
      const patch = repository.patches.get(id)
      return patch && { patch, revision: currentRevision(patch) }
    }
    if (!boxes.has(id)) {
      const readings = new Readings(repository)
      boxes.set(id, mergeBox(app, repository, readings, id, shown))
      parts.push(readings, boxes.get(id))
    }
    return boxes.get(id).view()
  }
  const plain = ({ label, description, spoken, look, badge, flags, rows }) => ({
    ...{ label, description, spoken, look, badge, flags },
    rows: rows?.map(plain),
  })
  const shows = (now) => {
    workspace.now.value = now
    const active = repository.patches.all.value.filter(({ status }) => status === 'open')
    return {
      rows: drawRows(list.rows()).map(plain),
      boxes: Object.fromEntries(active.map((patch) => [patch.title, boxOf(patch)])),
    }
  }
  /** What it shows once all that showing asks for has been worked out. */
  const settled = async (now) => {
    await repository.reader.refresh()
    await until('the boxes', () => Object.values(shows(now).boxes).every(Boolean), 60_000)
    for (let before; ;) {
      const text = JSON.stringify(shows(now))
      if (text === before) return shows(now)
      before = text
      await repository.mergeFacts.settle()
    }
  }
  return { shows, settled, close: () => (disposeAll(parts), close()) }
}

test.each(Object.keys(openings))(
  'after each move, arriving in parts, the %s’s long-lived window shows the rows and boxes that a new one does',
  { timeout: 120_000 + rounds * 120_000 },
  async (name) => {
    const peers = project()
    const [viewer, moves] = [peers[name], reviewMoves(peers)]
    const host = await open(viewer)
    const old = watch(host)
    const played = []
    for (const { move, roll } of courseFor(name)) {
      const { result, steps } = inParts(viewer, () => moves[move](roll))
      if (result === undefined) continue
      played.push(move)
      for (const [index, step] of steps.entries()) {
        step()
        // The window takes in each part, and works out its rows from it.
        if (index === steps.length - 1) break
        await host.repository.reader.refresh()
        old.shows(Date.now())
        await host.repository.mergeFacts.settle()
      }
      const now = Date.now()
      const fresh = watch(await open(viewer))
      await fresh.settled(now)
      // A box that waits for git's answers is worked out again, so the new window is asked each time too.
      const differences = () => expect(old.shows(now), `after ${played.join(', ')}`).toEqual(fresh.shows(now))
      await vi.waitFor(differences, { timeout: 20_000, interval: 20 })
      fresh.close()
    }
    expect(played.slice(0, 5)).toEqual(openings[name])
  },
)
