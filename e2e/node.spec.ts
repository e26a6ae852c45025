import { twoNodes } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

async function inNodeView(sandbox, open) {
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'a\n' })
  const editor = await open(maintainer)
  await editor.showView('Node')
  await editor.showView('Patches', false)
  return { contributor, editor, row: (name) => editor.row(name, 'Node') }
}

test('a peer is followed and blocked, and each is taken back', async ({ sandbox, open }) => {
  const { contributor, editor, row } = await inNodeView(sandbox, open)
  const group = /^Followed and Blocked/
  const apply = async (action) => {
    await editor.run(`Radicle: ${action} Peer…`)
    await editor.answer('Whom to', contributor.peer.nid)
  }
  for (const { action, undo, standing } of [
    { action: 'Follow', undo: 'Unfollow', standing: /followed/ },
    { action: 'Block', undo: 'Unblock', standing: /blocked/ },
  ]) {
    await apply(action)
    await expect(row(group)).toHaveAccessibleName(/1$/)
    await editor.expand(group, 'Node')
    await expect(row(standing)).toBeVisible()
    await apply(undo)
    await expect(row(group)).toHaveAccessibleName(/0$/)
  }
})

test('a repository shows its seeds, and its seeding is narrowed, stopped and resumed', async ({ sandbox, open }) => {
  const { editor, row } = await inNodeView(sandbox, open)
  await expect(row(/contributor, in sync/)).toBeVisible()
  await editor.rowButton(row(/^sample/), 'Change Seeding Scope…')
  await editor.pick('Followed peers')
  await expect(row('seeded, scope followed')).toBeVisible()
  await editor.rowMenu(row(/^sample/), 'Stop Seeding Repository')
  await expect(row('not seeded')).toBeVisible()
  await editor.rowButton(row(/^sample/), 'Seed Repository…')
  await editor.pick('All peers')
  await expect(row('seeded, scope all')).toBeVisible()
})

test('the node is stopped from its row, and a sync offers to start it', async ({ sandbox, open }) => {
  const { editor, row } = await inNodeView(sandbox, open)
  await editor.rowButton(row('Node running'), 'Stop Node')
  await expect(row('Node stopped')).toBeVisible()
  await editor.run('Radicle: Sync')
  await editor.respond('Your Radicle node is not running', 'Start Node')
  await expect(row('Node running')).toBeVisible()
})
