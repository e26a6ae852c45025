// Prints the milliseconds that one part of the app takes on the repository, once git's answers are known.
import { patchList } from '../../src/app/lists/patch-list'
import { activityOf } from '../../src/model/cobs/activity'
import { isActive } from '../../src/model/cobs/patch'
import { drawRows } from '../../test/support/rows'
import { median } from '../figures'
import { startHost } from './host'

const host = startHost()

/** The median of runs that fill a second, after as many to warm up. */
function timed(work: () => unknown): number {
  const times = () => {
    const found = []
    for (const end = performance.now() + 1000; performance.now() < end || found.length < 3;) {
      const started = performance.now()
      work()
      found.push(performance.now() - started)
    }
    return found
  }
  times()
  return median(times())
}

async function measure(part: string) {
  const { patches, mergeFacts, turns } = await host.when(() => true)
  const all = patches.all.value
  const started = performance.now()
  const rows = () => drawRows(patchList(host.app).rows())
  rows()
  await host.when(() => all.filter(isActive).every((patch) => mergeFacts.conflicts(patch) !== undefined))
  const judgedMs = performance.now() - started
  if (part === 'activity') {
    const [patch] = all
    const events = activityOf(patch, [], []).length
    return { size: events, ms: timed(() => [activityOf(patch, [], []), turns.standings(patch)]) }
  }
  const ms = timed(rows)
  if (part === 'grouping') return { size: all.length, ms }
  return { size: 1 + all.filter((patch) => mergeFacts.lower(patch)).length, ms: judgedMs + ms }
}

void measure(process.argv[2]).then(host.finish)
