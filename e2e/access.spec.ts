import axe from 'axe-core'
import { sampleProject } from '../sandbox/sample.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { expect, test } from './fixtures.ts'

const themes = {
  'Light Modern': 'vs',
  'Dark High Contrast': 'hc-black',
  'Light High Contrast': 'hc-light',
  'Dark Modern': 'vs-dark',
}

let sandbox, maintainer
test.beforeAll(async () => ({ maintainer } = await sampleProject((sandbox = new Sandbox()))))
test.afterAll(() => sandbox.close())

async function violations(editor) {
  const body = editor.page.locator('body')
  await expect(editor.page.locator('[aria-busy=true]')).toBeHidden()
  if (!(await body.evaluate(() => 'axe' in window)))
    await (await (await body.elementHandle()).ownerFrame()).evaluate(axe.source)
  const { violations: found, passes } = await body.evaluate(() => window.axe.run())
  expect(passes.length, 'rules that applied').toBeGreaterThan(10)
  return found.flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`))
}

const hasFocus = (locator) =>
  locator.evaluate((element) => element.matches(':focus') || element.getRootNode().host?.matches(':focus'))

async function tabTo({ keyboard }, locator) {
  await expect(locator).toBeVisible()
  for (let presses = 0; presses < 80 && !(await hasFocus(locator)); presses++) await keyboard.press('Tab')
  expect(await hasFocus(locator), 'reached by Tab').toBe(true)
}

test('axe finds nothing on any kind of page in any theme', async ({ open }) => {
  const editor = await open(maintainer)
  const order = Object.entries(themes)
  const expectNoViolations = async (heading) => {
    await expect(editor.page.getByRole('heading', { level: 1 })).toHaveText(heading)
    for (const [theme, kind] of order) {
      const shown = () => editor.page.locator('body').getAttribute('data-vscode-theme-name')
      if ((await shown()) !== theme) await editor.setTheme(theme, kind)
      await expect.poll(shown).toBe(theme)
      expect(await violations(editor), `violations on ${heading} in ${theme}`).toEqual([])
    }
    // The next page begins with the theme that is on.
    order.reverse()
  }
  await editor.openPatch('Refuse unknown')
  await editor.button('Review').click()
  await editor.field('Review summary').fill('Unsent')
  await expectNoViolations(/^Refuse/)
  await editor.run('Radicle: Go to Issue…')
  await editor.pick('Unknown units')
  await expectNoViolations(/^Unknown/)
  await editor.run('Radicle: New Issue…')
  await expectNoViolations(/New issue/)
})

test('the keyboard is enough to comment on a patch and accept it', async ({ open }) => {
  const editor = await open(maintainer)
  await editor.run('Radicle: Go to Patch…')
  await editor.answer('Type a title', 'Refuse unknown')
  await tabTo(editor, editor.button('Comment'))
  await editor.keyboard.press('Enter')
  await expect(editor.field('Comment')).toBeFocused()
  await editor.keyboard.type('By keyboard')
  await editor.keyboard.press('ControlOrMeta+Enter')
  await expect(editor.page.getByRole('article').first()).toContainText('By keyboard')
  await expect.poll(() => hasFocus(editor.button('Comment')), 'the keyboard returns once the send has ended').toBe(true)

  await tabTo(editor, editor.button('Review'))
  await editor.keyboard.press('Enter')
  await expect(editor.field('Review summary')).toBeFocused()
  await editor.keyboard.type('Good')
  await tabTo(editor, editor.page.getByRole('radio', { name: 'No verdict' }))
  await editor.keyboard.press('ArrowDown')
  await editor.keyboard.press('ControlOrMeta+Enter')
  await expect(editor.row('Refuse unknown')).toHaveAccessibleName(/1 delegate accepted/)
})
