import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

test('a merge that stops halfway shows in the status bar, and is finished from there', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const title = 'Keep the last known address of a peer when its node announces none'
  const { head } = contributor.openPatch(title, { 'a.txt': 'changed\n' })
  const lock = join(maintainer.peer.storage(maintainer.rid), 'refs', 'heads', 'main.lock')
  const editor = await open(maintainer)
  await editor.rowMenu(editor.row(title), 'Merge Patch…')
  writeFileSync(lock, '')
  await editor.button('Rebase and Merge').click()
  await expect(editor.page.getByText('Left to do: move main')).toBeVisible()

  rmSync(lock)
  await editor.pressStatus('1 unfinished action')
  await editor.respond('is not finished', 'Finish')
  await expect(editor.page.getByText('Merged by maintainer')).toBeVisible()
  await expect(editor.status('unfinished action')).toHaveCount(0)
  expect(maintainer.storageGit('rev-parse', 'main')).toBe(head)
})
