import { deepEqual } from 'node:assert/strict'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { Checkout } from '../sandbox/checkout.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { medians, ratio, repeat, row, table } from './figures.ts'
import { manyPatches } from './fixtures.ts'
import { kept } from './kept.ts'
import { allOf, benchEditor, quiet } from './window.ts'
import { worker } from './worker.ts'

const targets = {
  500: { whole: 0.8, rows: 0.6, write: 0.4, heap: 20 },
  5000: { whole: 0.3, rows: 0.1, write: 0.08, heap: 100 },
}

export const repositoryOf = (sandbox, count) => kept(sandbox, `patches${count}`, () => manyPatches(sandbox, count))

export function baselineMs(checkout) {
  const started = performance.now()
  checkout.rad('patch', 'list', '--all')
  checkout.peer.run('rad-job', ['list'], { cwd: checkout.path })
  return performance.now() - started
}

function coldLoader(checkout, count) {
  const run = worker('cold-load', checkout)
  return (...args) => {
    const { ms, heapMb, ...read } = run(...args)
    deepEqual(read, { patches: count, results: count / 5 })
    return { ms, heapMb }
  }
}

/** The machine's speed drifts by a third within minutes, so each start has a baseline of its own. */
async function start({ editor, probe, watchFor }, checkout, count) {
  const heapBefore = await probe('heapMb')
  const baseline = baselineMs(checkout)
  const firstRows = await watchFor(/Sample patch/)
  // The newest rows are drawn, with their CI, only once every patch and the runs of every open one have been read.
  const newest = [5, 10, 15].map((back) => `Sample patch ${count - back}, [^\\n]*CI (passed|failed)`)
  const whole = await watchFor(allOf(`${count.toLocaleString('en')} patches`, ...newest))
  await probe('watchBlocks')
  const activatedAt = await probe('activate')
  const withLog = (cause) => Promise.reject(new Error(`No rows. The log:\n${editor.log.slice(-3000)}`, { cause }))
  const since = async (watch) => (await watch.at().catch(withLog)) - activatedAt
  const times = { firstRowsMs: await since(firstRows), wholeMs: await since(whole) }
  await quiet()
  const blockMs = await probe('longestBlockMs')
  return { ...times, baseline, blockMs, heapMb: (await probe('heapMb')) - heapBefore }
}

async function fixedRows({ probe, watchFor }) {
  const rows = await watchFor(/Fixed row/)
  const startedAt = await probe('activate', true)
  return { ms: (await rows.at()) - startedAt }
}

/** A new title by the real rad, timed from the moment that storage has it. */
async function outsideWrite(window, checkout, id, title) {
  const [row, before] = [await window.watchFor(new RegExp(title)), window.processCount()]
  await window.probe('watchBlocks')
  checkout.act(id, { type: 'edit', title, target: 'delegates' })
  const shownAt = await row.at()
  const sigrefs = join(checkout.peer.storage(checkout.rid), 'refs/namespaces', checkout.peer.nid, 'refs/rad/sigrefs')
  await quiet()
  return {
    ms: shownAt - statSync(sigrefs).mtimeMs,
    processes: window.processCount() - before,
    blockMs: await window.probe('longestBlockMs'),
  }
}

/** Opens the group that holds four fifths of the patches. */
async function openArchived({ editor, probe, watchFor }) {
  // A click on a row would open its page, whose work is not the list's.
  await editor.view('Patches').getByRole('tree').focus()
  await editor.keyboard.press('End')
  await editor.row('Archived').waitFor()
  await quiet()
  await probe('watchBlocks')
  await editor.keyboard.press('ArrowRight')
  await quiet()
  const blockMs = await probe('longestBlockMs')
  const archived = await watchFor(/Sample patch \d*[1-46-9]\D/)
  await editor.keyboard.press('PageDown')
  await archived.at()
  return blockMs
}

const measured = {}

export async function measureList(sandbox, count) {
  const { checkout, ids } = repositoryOf(sandbox, count)
  const coldLoad = coldLoader(checkout, count)
  await quiet()
  const loads = await repeat(count > 500 ? 3 : 7, () => ({ baseline: baselineMs(checkout), ...coldLoad() }))
  const { baseline, ms: loadMs } = medians(loads)
  const openWindow = await benchEditor(sandbox, checkout.peer)
  const fixed = medians(await repeat(3, async () => fixedRows(await openWindow(checkout))))
  let window
  const cold = medians(await repeat(5, async () => start((window = await openWindow(checkout)), checkout, count)))
  const archivedBlockMs = await openArchived(window)
  await window.editor.keyboard.press('Home')
  const write = medians(await repeat(5, (index) => outsideWrite(window, checkout, ids[0], `Retitled ${index}`)))
  const other = Checkout.init(checkout.peer, 'other', { file: 'sample\n' })
  const idleProcesses = await processesDuring(window, count, () => setTimeout(15_000))
  const otherProcesses = await processesDuring(window, count, () => other.openPatch('Elsewhere', { file: '' }))
  measured[count] = { loadMs, processes: write.processes }

  const target = targets[count]
  const smaller = count > 500 ? measured[500] : undefined
  const relative = (measure, ms, most?, against = baseline) =>
    row(measure, ms / against, most, ' ×', `${Math.round(ms).toLocaleString('en')} ms`)
  table(`${count.toLocaleString('en')} patches`)
  row('The baseline', baseline, undefined, ' ms')
  relative('All rows on screen, with their CI', cold.wholeMs, target.whole, cold.baseline)
  relative('First rows on screen', cold.firstRowsMs, target.rows, cold.baseline)
  relative('The app’s share: all patches and their CI, with no editor', loadMs)
  relative('The editor’s share: fixed rows in our view', fixed.ms)
  relative('An outside write, until its row changes', write.ms, target.write)
  row('Longest block of the extension host', Math.max(cold.blockMs, write.blockMs), undefined, ' ms')
  row('Longest block on opening the Archived group', archivedBlockMs, undefined, ' ms')
  row('Heap added', cold.heapMb, target.heap, ' MB')
  row('Processes for one change', write.processes, smaller?.processes)
  row('Processes for a write to another repository', otherProcesses, 0)
  row('Processes in 15 idle seconds', idleProcesses, 0)
  if (smaller) ratio('Ten times the patches cost', loadMs, smaller.loadMs, 12)
}

/** A write to rad's cache is followed by one comparison with it, 10 ms later for each patch. */
export async function processesDuring(window, count, act) {
  const settle = () => setTimeout(count * 10 + 1000).then(() => quiet())
  await settle()
  const before = window.processCount()
  await act()
  await settle()
  return window.processCount() - before
}

export async function measureScale(sandbox) {
  const other = new Sandbox()
  sandbox.onClose(() => other.close())
  const loaders = [
    coldLoader(repositoryOf(sandbox, 20_000).checkout, 20_000),
    coldLoader(repositoryOf(other, 5000).checkout, 5000),
  ]
  await quiet()
  const runs = await repeat(3, () => loaders.map((load) => load()))
  const [large, small] = [0, 1].map((size) => medians(runs.map((run) => run[size])).ms)
  const [largeHeap, smallHeap] = loaders.map((load) => load('heap').heapMb)
  table('20,000 patches')
  ratio('A cold load, against 5,000', large, small, 4.5)
  ratio('Heap, against 5,000', largeHeap, smallHeap, 4.5, 'MB')
}
