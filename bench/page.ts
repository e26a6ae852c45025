import { until } from '../sandbox/until.ts'
import { median, repeat, row, table } from './figures.ts'
import { busyPatch, manyPatches } from './fixtures.ts'
import { allOf, benchEditor, quiet } from './window.ts'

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
  const window = await (await benchEditor(sandbox, checkout.peer))(checkout)
  const watchersBefore = await window.probe('watchers')
  await window.probe('activate')
  await window.editor.row('Busy').waitFor()
  const measure = async (id, text) => {
    const opens = await repeat(5, async () => (await closePages(window), await quiet(), openPage(window, id, text)))
    return { openMs: median(opens), keyMs: await keystrokeMs(window) }
  }
  const watchers = (await window.probe('watchers')) - watchersBefore
  const [empty, full] = [await measure(quietId, 'opened the patch'), await measure(busy, 'Sample comment 999')]
  const against = (name) => `${(full[name] / empty[name]).toFixed(1)} × an empty page`
  table('A busy page')
  row('A page with 1,000 comments and 50 revisions opens', full.openMs, 1000, ' ms', against('openMs'))
  row('A key typed on it is drawn', full.keyMs, undefined, ' ms', against('keyMs'))
  row('File watchers with 300 peers', watchers)
}

/** The heap's growth, after a warm-up that fills the caches. */
export async function measureGrowth(sandbox) {
  const { checkout, forge, open } = manyPatches(sandbox, 500)
  const window = await (await benchEditor(sandbox, checkout.peer))(checkout)
  await window.probe('activate')
  let updates = 0
  const retitle = () => {
    const [patch, title] = [open[updates % 10], `Retitled ${updates++} times`]
    patch.tip = forge.entry('patch', patch.id, patch.author, [{ type: 'edit', title, target: 'delegates' }], {
      parents: [patch.tip],
    })
    return title
  }
  const fiveUpdates = async () => {
    const rows = await window.watchFor(allOf(...(await repeat(5, retitle))))
    forge.flush()
    await rows.at()
    if (updates % 250 === 0) checkout.storageGit('repack', '-adq')
  }
  const page = async (index) => (await openPage(window, open[index % 10].id, 'opened the patch'), closePages(window))
  const growth = async (step, warmUp, times) => {
    await repeat(warmUp, step)
    const before = await window.probe('heapMb')
    await repeat(times, step)
    return (await window.probe('heapMb')) - before
  }
  table('The heap’s growth')
  row('Over 100 pages opened and closed', await growth(page, 10, 100), undefined, ' MB')
  row('Over 1,000 updates, five at a time', await growth(fiveUpdates, 10, 200), undefined, ' MB')
}
