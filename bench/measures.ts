import { deepEqual } from 'node:assert/strict'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { buildSync } from 'esbuild'
import { until } from '../sandbox/until.ts'
import { busyPatch, manyPatches } from './fixtures.ts'
import { quiet, settledWindow } from './window.ts'

const median = (values) => [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)]

async function repeat(times, measure) {
  const values = []
  for (let index = 0; index < times; index++) values.push(await measure(index))
  return values
}

function baselineMs(checkout) {
  const started = performance.now()
  checkout.rad('patch', 'list', '--all')
  checkout.peer.run('rad-job', ['list'], { cwd: checkout.path })
  return performance.now() - started
}

function coldLoader(sandbox, checkout, count) {
  const outfile = join(sandbox.root, 'cold-load.cjs')
  const define = { 'process.env.NODE_ENV': '"production"' }
  buildSync({
    entryPoints: [join(import.meta.dirname, 'cold-load.ts')],
    outfile,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    define,
  })
  return () => {
    const { ms, ...read } = JSON.parse(checkout.peer.run(process.execPath, [outfile], { cwd: checkout.path }))
    deepEqual(read, { patches: count, results: count / 5 })
    return ms
  }
}

async function coldStart({ probe, watchFor }, count) {
  const heapBefore = await probe('heapMb')
  const firstRows = await watchFor(/Sample patch/)
  // The newest rows are drawn, with their CI, only once every patch and the runs of every open one have been read.
  const newest = [5, 10, 15].map((back) => `Sample patch ${count - back}\\D[^S]*CI (passed|failed)`)
  const whole = await watchFor(new RegExp([`${count.toLocaleString('en')} patches`, ...newest].join('.*')))
  await probe('watchBlocks')
  const activatedAt = await probe('activate')
  const [firstRowsMs, wholeMs] = [(await firstRows.at()) - activatedAt, (await whole.at()) - activatedAt]
  await quiet()
  const blockMs = await probe('longestBlockMs')
  return { firstRowsMs, wholeMs, blockMs, heapMb: (await probe('heapMb')) - heapBefore }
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
  await editor.row(/Sample patch/).click()
  await editor.keyboard.press('End')
  await editor.row('Archived').waitFor()
  await quiet()
  await probe('watchBlocks')
  await editor.keyboard.press('ArrowRight')
  await quiet()
  const blockMs = await probe('longestBlockMs')
  const last = await watchFor(/Sample patch 1\D/)
  await editor.keyboard.press('End')
  await last.at()
  return blockMs
}

export async function measureSize(sandbox, count) {
  const { checkout, open } = manyPatches(sandbox, count)
  await quiet()
  const coldLoadMs = coldLoader(sandbox, checkout, count)
  const loads = await repeat(5, () => ({ baseline: baselineMs(checkout), ms: coldLoadMs() }))
  let window
  const starts = await repeat(3, async () => {
    await window?.editor.window.close()
    window = await settledWindow(sandbox, checkout)
    return coldStart(window, count)
  })
  const writes = await repeat(7, (index) => outsideWrite(window, checkout, open[0].id, `Retitled ${index}`))
  const before = window.processCount()
  await setTimeout(30_000)
  const idleProcesses = window.processCount() - before
  const of = (runs, name) => median(runs.map((run) => run[name]))
  return {
    ...{
      baseline: of(loads, 'baseline'),
      loadMs: of(loads, 'ms'),
      wholeMs: of(starts, 'wholeMs'),
      firstRowsMs: of(starts, 'firstRowsMs'),
      heapMb: of(starts, 'heapMb'),
    },
    ...{
      writeMs: of(writes, 'ms'),
      writeProcesses: of(writes, 'processes'),
      idleProcesses,
    },
    blockMs: Math.max(of(starts, 'blockMs'), of(writes, 'blockMs')),
    archivedBlockMs: await openArchived(window),
  }
}

async function openPage({ editor, probe }, id, text) {
  const started = Date.now()
  await probe('command', 'radicle.viewPatchDetails', id)
  // Playwright's own waiting backs off to half a second.
  await until('the page', () => editor.page.getByText(text).first().isVisible())
  return Date.now() - started
}

const closePages = ({ probe }) => probe('command', 'workbench.action.closeAllEditors')

/** From a key going down until the frame that shows it has been drawn. */
async function keystrokeMs({ editor }) {
  await editor.page.locator('[aria-busy=true]').waitFor({ state: 'hidden', timeout: 120_000 })
  await editor.button('Comment').click()
  const times = await editor.field('Comment').evaluateHandle((field) => {
    const found = []
    field.addEventListener('keydown', ({ timeStamp }) =>
      requestAnimationFrame(() => window.setTimeout(() => found.push(performance.now() - timeStamp))),
    )
    return found
  })
  await editor.keyboard.type('Some words, typed as quickly as a person would.', { delay: 80 })
  return median(await times.jsonValue())
}

export async function measureBusyPage(sandbox) {
  const { checkout, quiet: quietId, busy } = busyPatch(sandbox)
  const window = await settledWindow(sandbox, checkout)
  const watchersBefore = await window.probe('watchers')
  await window.probe('activate')
  await window.editor.row('Busy').waitFor()
  const measure = async (id, text) => {
    const opens = await repeat(5, async () => (await closePages(window), await quiet(), openPage(window, id, text)))
    return { openMs: median(opens), keyMs: await keystrokeMs(window) }
  }
  const watchers = (await window.probe('watchers')) - watchersBefore
  return {
    empty: await measure(quietId, 'opened the patch'),
    full: await measure(busy, 'Sample comment 999'),
    watchers,
  }
}

/** The heap's growth, after a warm-up that fills the caches. */
export async function measureGrowth(sandbox) {
  const { checkout, forge, open } = manyPatches(sandbox, 500)
  const window = await settledWindow(sandbox, checkout)
  await window.probe('activate')
  let updates = 0
  const update = async () => {
    const [patch, title] = [open[updates % 10], `Retitled ${updates++} times`]
    const row = await window.watchFor(new RegExp(title))
    patch.tip = forge.entry('patch', patch.id, patch.author, [{ type: 'edit', title, target: 'delegates' }], {
      parents: [patch.tip],
    })
    forge.flush()
    await row.at()
    if (updates % 50 === 0) checkout.storageGit('repack', '-adq')
  }
  const page = async (index) => (await openPage(window, open[index % 10].id, 'opened the patch'), closePages(window))
  const growth = async (step, warmUp, times) => {
    await repeat(warmUp, step)
    const before = await window.probe('heapMb')
    await repeat(times, step)
    return (await window.probe('heapMb')) - before
  }
  return { pagesMb: await growth(page, 10, 100), updatesMb: await growth(update, 50, 1000) }
}
