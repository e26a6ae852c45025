import axe from 'axe-core'
import { sampleNetwork } from '../sandbox/sample.ts'
import { expect, test } from './fixtures.ts'

const themes = {
  'Light Modern': 'vs',
  'Dark High Contrast': 'hc-black',
  'Light High Contrast': 'hc-light',
  'Dark Modern': 'vs-dark',
}

async function violations(editor) {
  const body = editor.page.locator('body')
  await expect(editor.page.locator('[aria-busy=true]')).toBeHidden()
  await (await (await body.elementHandle()).ownerFrame()).evaluate(axe.source)
  const { violations: found, passes } = await body.evaluate(() => window.axe.run())
  expect(passes.length).toBeGreaterThan(10)
  return found.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`))
}

test('on the demo’s sample data, axe finds nothing in any theme, and the keyboard is enough', async ({
  sandbox,
  start,
}) => {
  const { maintainer } = await sampleNetwork(sandbox)
  const editor = await start(maintainer)
  const { keyboard, page } = editor
  for (const state of ['passed', 'failed', 'running']) await expect(editor.row(`CI ${state}`)).toBeVisible()

  const tabTo = async (locator) => {
    await expect(locator).toBeVisible()
    const focused = () =>
      locator.evaluate((element) => element.matches(':focus') || element.getRootNode().host?.matches(':focus'))
    for (let presses = 0; presses < 80 && !(await focused()); presses++) await keyboard.press('Tab')
    expect(await focused()).toBe(true)
  }
  await editor.run('Radicle: Go to Patch…')
  await editor.answer('Type a title', 'Refuse unknown')
  await tabTo(editor.button('Comment'))
  await keyboard.press('Enter')
  await keyboard.type('By keyboard')
  await keyboard.press('Control+Enter')
  await expect(page.getByRole('article').first()).toContainText('By keyboard')
  await tabTo(editor.button('Review'))
  await keyboard.press('Enter')
  await keyboard.type('Good')
  await tabTo(page.getByRole('radio', { name: 'No verdict' }))
  await keyboard.press('ArrowDown')
  await keyboard.press('Control+Enter')
  await expect(editor.row('Refuse unknown')).toHaveAccessibleName(/1 accepted/)

  await editor.clearNotifications()
  await editor.button('Review').click()
  await editor.field('Review summary').fill('Unsent')
  const pages = {
    patch: async () => undefined,
    issue: () => editor.run('Radicle: Go to Issue…').then(() => editor.pick('Unknown units')),
    'New issue': () => editor.run('Radicle: New Issue…'),
  }
  for (const [name, show] of Object.entries(pages)) {
    await show()
    await expect(page.getByRole('heading', { level: 1 })).toHaveText(
      name === 'New issue' ? /New issue/ : name === 'issue' ? /^Unknown/ : /^Refuse/,
    )
    for (const [theme, kind] of Object.entries(themes)) {
      await editor.setTheme(theme, kind)
      await expect(page.locator('body')).toHaveAttribute('data-vscode-theme-name', theme)
      expect(await violations(editor), `${name} in ${theme}`).toEqual([])
    }
  }
})
