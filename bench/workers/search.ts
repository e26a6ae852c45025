// Prints the milliseconds that the app takes for a first search of all patches, and for the slowest of some later keys.
import { searchAndOpen } from '../../src/app/search/go-to'
import { settledChoices } from '../../test/support/live-list'
import { startHost } from './host'

const host = startHost()

async function search(list) {
  let started = performance.now()
  const first = await settledChoices(list, '"change 0"')
  const firstMs = performance.now() - started
  const keysMs = []
  for (const text of ['emphasis fill', 'change 1234', 'nothing has this'])
    for (let length = 1; length <= text.length; length++) {
      started = performance.now()
      list.choicesFor(text.slice(0, length))
      keysMs.push(performance.now() - started)
    }
  host.finish({ firstMs, keyMs: Math.max(...keysMs), found: first.map(({ label }) => label) })
}

void host
  .when(({ patches }) => patches.loaded.value)
  .then((repository) => {
    Object.assign(host.app.ui, { chooseLive: search })
    return searchAndOpen(host.app, [repository], 'patch')
  })
