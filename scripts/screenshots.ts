import { expect as briefly } from '@playwright/test'
import { launch } from '../sandbox/driver/launch.ts'
import { sampleNetwork } from '../sandbox/sample.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { allPrograms } from '../sandbox/toolchain/programs.ts'
import { provideWithEditor } from './provide.ts'

const expect = briefly.configure({ timeout: 60_000 })

await provideWithEditor(allPrograms)
const sandbox = new Sandbox()
try {
  const { maintainer } = await sampleNetwork(sandbox)
  const editor = await (
    await launch(sandbox, maintainer.peer.env, {
      'editor.occurrencesHighlight': 'off',
      'editor.unicodeHighlight.ambiguousCharacters': false,
    })
  )(maintainer.path)
  const { window, page } = editor
  const shoot = async (name) => {
    await expect(window.getByText(/Activating Extensions|Analyzing '/)).toHaveCount(0)
    await window.mouse.move(200, 700)
    await expect(window.locator('.monaco-hover:visible, .monaco-progress-container.active:visible')).toHaveCount(0)
    await window.screenshot({ path: `docs/images/${name}.png` })
  }

  await editor.openPatch('Refuse unknown')
  await expect(page.getByText('Suggested change')).toBeVisible()
  await expect(page.getByText('1 unresolved thread')).toBeVisible()
  await expect(editor.row(/List the units.*conflict/)).toBeVisible()
  await shoot('overview')

  await editor.closeEditors()
  for (const name of ['Read what people type', /^Commits/]) await editor.expand(name)
  await editor.row(/Accept a space.*changed/).click()
  await expect(window.locator('.multiDiffEntry .line-insert').nth(2)).toBeVisible()
  await shoot('commits')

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
