import { expect } from '@playwright/test'
import { launch } from '../sandbox/driver/launch.ts'
import { sampleNetwork } from '../sandbox/sample.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { provideWithEditor } from './provide.ts'
import { allPrograms } from './toolchain.ts'

await provideWithEditor(allPrograms)
const sandbox = new Sandbox()
try {
  const { maintainer } = await sampleNetwork(sandbox)
  const settings = {
    'breadcrumbs.enabled': false,
    'diffEditor.renderSideBySide': false,
    'editor.occurrencesHighlight': 'off',
  }
  const editor = await (await launch(sandbox, maintainer.peer.env, settings))(maintainer.path)
  const { window, page } = editor
  const shoot = async (name) => {
    await expect(window.getByText(/Activating Extensions|Analyzing '/)).toHaveCount(0, { timeout: 30_000 })
    await window.mouse.move(200, 600)
    await expect(window.locator('.monaco-hover:visible, .monaco-progress-container.active:visible')).toHaveCount(0)
    await window.screenshot({ path: `docs/images/${name}.png` })
  }
  await window.setViewportSize({ width: 1880, height: 920 })
  const sidebar = await window.locator('.part.sidebar').boundingBox()
  await window.mouse.move(sidebar.x + sidebar.width + 1, 400)
  await window.mouse.down()
  await window.mouse.move(490, 400, { steps: 5 })
  await window.mouse.up()

  await editor.rowButton(editor.row('Refuse unknown'), 'Check Out Patch Branch')
  await expect(editor.status(/CI passed.*Refuse unknown/)).toBeVisible()
  await editor.openPatch('Refuse unknown')
  await editor.run('View: New Editor Group to the Right')
  await editor.openDiff('Refuse unknown', 'parse.mjs')
  await expect(editor.thread('Suggested change')).toBeVisible()
  await expect(page.getByText('Suggested change')).toBeVisible()
  await shoot('overview')

  await editor.closeEditors()
  await editor.setTheme('Light Modern', 'vs')
  await editor.showView('CI')
  await editor.openPatch('Add formatDuration')
  await editor.showView('Patches', false)
  await editor.expand('Add formatDuration', 'CI')
  await editor.run('View: New Editor Group to the Right')
  await editor.rowButton(editor.row('CI failed on', 'CI'), 'Open CI Log in Editor')
  await expect(editor.code()).toContainText('Testing')
  await shoot('ci')
} finally {
  await sandbox.close()
}
