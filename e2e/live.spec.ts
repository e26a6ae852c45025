import { withGatedCi } from '../sandbox/gated-ci.ts'
import { expect, test } from './fixtures.ts'

test('a peer’s patch arrives, its log follows the run, and its next revision is offered', async ({ sandbox, open }) => {
  const { maintainer, contributor, endRun } = await withGatedCi(sandbox)
  const editor = await open(maintainer)
  await expect(editor.row('No patches yet')).toBeVisible()
  const { id } = contributor.openPatch('Spell it out', { 'a.txt': 'one\nzwei\n' })
  contributor.announce()
  await editor.rowButton(editor.row('Spell it out'), 'Check Out Patch Branch')
  await expect(editor.row('Spell it out')).toHaveAccessibleName(/checked out/)

  await editor.pressStatus(/CI running.*patch Spell it out/)
  await editor.pick('Open Log in Editor')
  await expect(editor.code()).toContainText(/waiting.at.a\.txt:2/)
  endRun(1)
  await expect(editor.code()).toContainText(/ended.with.code.1/)
  await expect(editor.row('Spell it out')).toHaveAccessibleName(/CI failed/)
  await expect(editor.notification(/CI failed on “Spell it out”/)).toBeVisible()
  // When the run ends, the cursor is put at the failure. The editor then makes the log's links anew, with no sign of
  // when it has, and a click on a link that is being replaced does nothing.
  await expect(editor.status(/Ln 3, Col 1/)).toBeVisible()
  await expect(async () => {
    if (await editor.status(/Ln 3, Col 1/).isVisible()) await editor.followLink('2')
    await expect(editor.line('zwei')).toBeVisible({ timeout: 3000 })
  }).toPass({ timeout: 20_000 })

  const revised = contributor.commit('More', { 'b.txt': 'b\n' })
  contributor.revise(id)
  contributor.announce()
  await editor.respond('has a new revision', 'Check Out Revision 2')
  await expect.poll(() => maintainer.git('rev-parse', 'HEAD')).toBe(revised)
})
