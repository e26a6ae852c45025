import { installAdapter } from '../sandbox/broker.ts'
import { Author, Forge } from '../sandbox/forge.ts'
import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

test('CI says who ran it, why there is none, and when it ends', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  const [forge, stranger] = [new Forge(maintainer), new Author('builder')]
  const [old, one, two] = ['Old', 'One', 'Two'].map((title) => maintainer.openPatch(`Own ${title}`, { [title]: '' }))
  forge.run(stranger, old.head, 'Succeeded')
  forge.run(stranger, contributor.openPatch('Stuck', { stuck: '' }).head, undefined, { at: 1_700_000_000 })
  forge.flush()
  await maintainer.peer.wire()
  maintainer.rad('seed', maintainer.rid, '--scope', 'followed', '--no-fetch')
  const editor = await start(maintainer)

  await expect(editor.row('Stuck')).toHaveAccessibleName(/CI stalled/)
  await expect(editor.row('Own Old')).toHaveAccessibleName(/CI passed \(unknown node\)/)
  await editor.openPatch('Own Old')
  await editor.button('Trust This CI Node').click()
  await expect(editor.row('Own Old')).toHaveAccessibleName(/CI passed$/)

  await editor.openPatch('Own One')
  const runs = editor.page.getByRole('group', { name: 'CI' })
  await expect(editor.row('Own One')).toHaveAccessibleName(/No CI \(node stopped\)/)
  await runs.getByRole('button', { name: 'Start Node' }).click()
  await expect(runs).toContainText('No seed has your latest changes')
  contributor.openPatch('Theirs', { theirs: '' })
  await editor.openPatch('Theirs')
  await runs.getByRole('button', { name: 'Fetch from All Peers' }).click()
  await expect.poll(() => maintainer.rad('inspect', '--policy')).toContain('scope `all`')

  await expect(editor.notification('Own Old')).toBeHidden()
  forge.run(stranger, one.head, 'Succeeded')
  forge.run(stranger, two.head, 'Failed')
  forge.flush()
  await expect(editor.notification('CI passed on “Own One”')).toContainText('CI failed on “Own Two”')

  await editor.run('Radicle: Filter Patches…')
  await editor.pick('ci:failed')
  await expect(editor.view('Patches').getByRole('treeitem')).toHaveText([/Own Two/])
  await expect(editor.view('Patches')).toContainText('1 of 5 patches')
})

test('CI runs locally through rad ci, apart from the network’s result', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'ci.sh': 'true\n' })
  contributor.openPatch('Break it', { 'ci.sh': 'false\n' })
  const editor = await start(maintainer, (await installAdapter(sandbox)).settings)
  await editor.status(/No CI/).click()
  await editor.pick('Run CI Locally')
  await expect(editor.notification(/Local CI for \w+ passed/)).toBeVisible()

  await editor.openPatch('Break it')
  await editor.button('Run CI Locally').click()
  await expect(editor.dialog).toContainText('contributor’s patch “Break it”')
  await editor.confirm('Run CI')
  await expect(editor.page.getByRole('group', { name: 'CI' })).toContainText('Local run failed')
  await expect(editor.row('Break it')).toHaveAccessibleName(/No CI/)
})
