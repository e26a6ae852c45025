import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startBroker } from '../sandbox/broker.ts'
import { twoNodes } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

/** A patch from the second node, checked out, whose run on the real broker lasts until `endRun`. */
async function withRunningCi(sandbox, open) {
  const gate = join(sandbox.root, 'gate')
  const script = `echo "\\033[31mwaiting\\033[0m at a.txt:2"; until [ -e ${gate} ]; do sleep 0.1; done; code=$(cat ${gate}); rm ${gate}; exit $code`
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'one\ntwo\n', 'ci.sh': script })
  maintainer.rad('follow', contributor.peer.nid)
  const broker = await startBroker(contributor.peer)
  const editor = await open(maintainer)
  await expect(editor.row('No patches yet')).toBeVisible()

  const { id, head } = contributor.openPatch('Spell it out', { 'a.txt': 'one\nzwei\n' })
  contributor.announce()
  await editor.rowButton(editor.row('Spell it out'), 'Check Out Patch Branch')
  await expect(editor.row('Spell it out')).toHaveAccessibleName(/checked out/)
  const endRun = (code) => {
    writeFileSync(`${gate}.new`, String(code))
    renameSync(`${gate}.new`, gate)
  }
  return { maintainer, contributor, id, editor, endRun, rerun: () => broker.rerun('sample', head) }
}

test('a patch’s CI runs, fails, re-runs and passes on row, page and status bar, unasked', async ({ sandbox, open }) => {
  const { editor, endRun, rerun } = await withRunningCi(sandbox, open)
  const expectEverywhere = async (words) => {
    await expect(editor.row('Spell it out')).toHaveAccessibleName(new RegExp(words))
    await expect(editor.page.getByRole('group', { name: 'CI' })).toContainText(words)
    await expect(editor.status(new RegExp(`${words}.*patch Spell it out`))).toBeVisible()
  }
  await editor.openPatch('Spell it out')
  await expectEverywhere('CI running')
  await editor.closeEditors()
  endRun(1)
  await editor.respond('CI failed on “Spell it out”', 'Open Patch')
  await expectEverywhere('CI failed')

  rerun()
  await expectEverywhere('CI running')
  endRun(0)
  await expectEverywhere('CI passed')
  await expect(editor.row('Spell it out')).toHaveAccessibleName(/an earlier run failed/)
  await expect(editor.notification(/CI passed.*Spell it out/)).toBeVisible()
  await editor.showView('CI')
  await editor.expand('Spell it out', 'CI')
  await expect(editor.row('CI failed on contributor', 'CI')).toBeVisible()
})

test('a log opens readable, follows the run, and links to the source', async ({ sandbox, open }) => {
  const { editor, endRun } = await withRunningCi(sandbox, open)
  await editor.pressStatus(/CI running/)
  await editor.pick('Open Log in Editor')
  await expect(editor.code()).toContainText(/waiting.at.a\.txt:2/)
  endRun(1)
  await expect(editor.code()).toContainText(/ended.with.code.1/)
  await editor.followLink('2')
  await expect(editor.line('zwei')).toBeVisible()
})

test('a new revision is offered, and inherits no result', async ({ sandbox, open }) => {
  const { maintainer, contributor, id, editor, endRun } = await withRunningCi(sandbox, open)
  endRun(0)
  await expect(editor.row('Spell it out')).toHaveAccessibleName(/CI passed/)
  await editor.openDiff('Spell it out', 'a.txt')
  await expect(editor.line('two', 'original')).toBeVisible()
  await expect(editor.line('zwei', 'modified')).toBeVisible()

  const revised = contributor.commit('More', { 'b.txt': 'b\n' })
  contributor.revise(id)
  contributor.announce()
  await editor.respond('has a new revision', 'Check Out Revision 2')
  await expect(editor.row('Spell it out')).toHaveAccessibleName(/No CI|CI running/)
  await expect(editor.status(/(No CI|CI running).*Spell it out/)).toBeVisible()
  await expect.poll(() => maintainer.git('rev-parse', 'HEAD')).toBe(revised)
})
