// Prints the milliseconds that the app takes to find rad and the working copy, and to read every patch
// and the verified CI of the open ones. With `heap`, also what it holds once the checks that follow have ended.
import { setTimeout } from 'node:timers/promises'
import { isActive } from '../../src/model/cobs/patch'
import { startHost } from './host'

const weighs = process.argv.includes('heap')
// Only when asked, since a collection slows what follows it.
const heapMb = () => (weighs ? (gc(), gc(), process.memoryUsage().heapUsed / 1e6) : 0)

async function idle() {
  for (let busyMs = Infinity; busyMs > 75;) {
    const before = process.cpuUsage()
    await setTimeout(1500)
    busyMs = process.cpuUsage(before).user / 1000
  }
}

const heapBefore = heapMb()
const started = performance.now()
const host = startHost()
void host
  .when(({ patches, ci }) =>
    patches.all.value.every((patch) => !isActive(patch) || ci.ofPatch(patch).state !== 'loading'),
  )
  .then(async ({ patches, ci }) => {
    const ms = performance.now() - started
    const open = patches.all.value.filter(isActive)
    const results = open.filter((patch) => ['passed', 'failed'].includes(ci.ofPatch(patch).state))
    if (weighs) await idle()
    host.finish({ ms, heapMb: heapMb() - heapBefore, patches: patches.all.value.length, results: results.length })
  })
