import { deepEqual } from 'node:assert/strict'
import { median, ratio, repeat, row, table } from './figures.ts'
import { baselineMs, repositoryOf } from './list.ts'
import { benchEditor, quiet } from './window.ts'
import { worker } from './worker.ts'

const box = '.quick-input-widget'

/** From the moment that `act` changes the text in the box until the box shows `pattern`. */
async function untilShown({ editor, watchFor }, pattern, act) {
  const input = await editor.quickInput.evaluateHandle((element) => ({
    at: new Promise((resolve) =>
      element.addEventListener('input', () => resolve(Date.now()), { capture: true, once: true }),
    ),
  }))
  const shown = await watchFor(pattern, box)
  await act()
  return (await shown.at()) - (await input.evaluate(({ at }) => at))
}

export async function measureSearch(sandbox) {
  const { checkout } = repositoryOf(sandbox, 5000)
  await quiet()
  const baseline = median(await repeat(3, () => baselineMs(checkout)))
  const { found, ...app } = worker('search', checkout)()
  deepEqual(found, ['Sample patch 0'])

  const window = await (await benchEditor(sandbox, checkout.peer))(checkout)
  const { editor, probe, watchFor } = window
  const listed = await watchFor(/5,000 patches/)
  await probe('activate')
  await listed.at()
  await editor.run('Radicle: Go to Patch…')
  await editor.option('Sample patch 4999').waitFor()
  await quiet()
  const field = editor.quickInput.locator('input[type=text]')
  // The message of the oldest patch's commit is the last text to be read.
  const firstMs = await untilShown(window, /: Change 0/, () => field.fill('"change 0"'))
  const keysMs = await repeat(7, async (index) => {
    const number = 400 + 11 * index
    await untilShown(window, new RegExp(`: Change ${number}0`), () => field.fill(`"change ${number}0`))
    await quiet(300)
    // Eleven patches fit then, so all 5,000 have to be searched.
    return untilShown(window, new RegExp(`: Change ${number}9`), () => field.press('Backspace'))
  })

  table('A search of 5,000 patches')
  row('The baseline', baseline, undefined, ' ms')
  ratio('The first search, until its last hit is on screen', firstMs, baseline, 0.5)
  ratio('A keystroke, until its hits are on screen', median(keysMs), baseline, 0.01)
  ratio('The app’s share of the first search', app.firstMs, baseline)
  ratio('The app’s share of a keystroke, at worst', app.keyMs, baseline)
}
