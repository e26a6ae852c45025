import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

function withPatch(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  return { maintainer, ...contributor.openPatch('Change', { 'a.txt': 'theirs\n' }) }
}

test('an edit in the way of a checkout is named and stashed, and the way back is on the row', async ({
  sandbox,
  open,
}) => {
  const { maintainer, head } = withPatch(sandbox)
  maintainer.write({ 'a.txt': 'mine\n' })
  const editor = await open(maintainer)
  await editor.rowButton(editor.row('Change'), 'Check Out Patch Branch')
  await editor.respond('Your changes to a.txt are in the way', 'Stash')
  await expect(editor.row('Change')).toHaveAccessibleName(/checked out/)
  expect(maintainer.git('rev-parse', 'HEAD')).toBe(head)
  expect(maintainer.git('show', 'stash:a.txt')).toBe('mine')
  await editor.rowButton(editor.row('Change'), 'Check Out Default Branch')
  await expect(editor.row('Change')).not.toHaveAccessibleName(/checked out/)
})

test('a patch opens in a new worktree, which is named when it holds the branch', async ({ sandbox, open }) => {
  const editor = await open(withPatch(sandbox).maintainer)
  const worktree = join(sandbox.root, 'linked')
  await editor.rowMenu(editor.row('Change'), 'Check Out Patch in New Worktree…')
  const opened = editor.window.context().waitForEvent('page')
  await editor.answer('The folder for the new worktree', worktree)
  await (await opened).close()
  expect(existsSync(join(worktree, 'a.txt')), 'the worktree has the files').toBe(true)
  await editor.rowButton(editor.row('Change'), 'Check Out Patch Branch')
  await expect(editor.notification(`checked out in the worktree ${worktree}`)).toBeVisible()
})
