import { twoPeers } from '../sandbox/network.ts'
import { updateIdentity } from '../sandbox/private-network.ts'
import { expect, test } from './fixtures.ts'

test('a proposal opens from the Node view as a diff, whose button votes and whose votes follow', async ({
  sandbox,
  open,
}) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  updateIdentity(maintainer, 'Add a delegate', `--delegate=did:key:${contributor.peer.nid}`, '--visibility=private')
  updateIdentity(contributor, 'Fix a typo', '--visibility=public')
  const editor = await open(maintainer)
  await editor.showView('Node')
  await editor.showView('Patches', false)
  await editor.row('Fix a typo, 1 accepted, 2 needed', 'Node').click()
  await expect(editor.code('modified')).toContainText('not voted: maintainer')
  await editor.window.locator('.editor-actions').getByRole('button', { name: 'Accept Identity Change…' }).click()
  await editor.confirm('Accept')
  await editor.confirm('Make Public for Good')
  await expect(editor.row(/^Public/, 'Node')).toBeVisible()
  await expect(editor.code('modified')).toContainText('accepted: maintainer')

  await editor.run('Radicle: Sync')
  await expect(editor.notification('Your Radicle node is not running')).toBeVisible()
  await expect(editor.window.getByRole('button', { name: 'Start Node', exact: true }).last()).toBeVisible()
})
