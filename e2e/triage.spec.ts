import { rmSync } from 'node:fs'
import { connectedPeers, publish } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'
import { longQueue, queueFiles } from './long-queue.ts'

test('a queue of 40 patches is cleared and searched, and another repository’s patch is reviewed', async ({
  sandbox,
  open,
}, info) => {
  const peers = await connectedPeers(sandbox)
  const other = await publish(peers, { 'guide.txt': 'Start the node.\n' }, 'handbook')
  const elsewhere = other.contributor.openPatch('Say how to stop the node', {
    'guide.txt': 'Start the node.\nStop it.\n',
  })
  other.contributor.announce()
  rmSync(other.maintainer.path, { recursive: true })
  const { maintainer } = await publish(peers, queueFiles, 'sample')
  const queue = longQueue(maintainer)
  const editor = await open(maintainer)
  const picture = (name) => editor.window.screenshot({ path: info.outputPath(`${name}.png`) })
  const badge = (amount) =>
    editor.window.locator('.activitybar').getByRole('tab', { name: `Your turn on ${amount} patches` })

  await test.step('the list tells the patches apart', async () => {
    for (const heading of [
      'Your Turn, 27',
      'Ready to merge, 1',
      'Changed since your review, 2',
      'Not reviewed yet, 24',
    ])
      await expect(editor.row(heading)).toBeVisible()
    await expect(badge(27)).toBeVisible()
    const icon = ({ title }, name) => editor.row(title).locator(`.custom-view-tree-node-item-icon.codicon-${name}`)
    await expect(icon(queue.ready, 'pass-filled')).toBeVisible()
    await expect(icon(queue.changed[0], 'request-changes')).toBeVisible()
    await expect(icon(queue.conflicting[0], 'warning')).toBeVisible()
    await expect(icon(queue.failed[0], 'error')).toBeVisible()
    await expect(icon(queue.twins[0], 'copy')).toBeVisible()
    await picture('list')
  })

  await test.step('five patches are archived in one step', async () => {
    const five = queue.plain.slice(0, 5)
    await editor.row(five[0].title).click({ modifiers: ['ControlOrMeta'] })
    await editor.row(five[4].title).click({ modifiers: ['Shift'] })
    await editor.row(five[2].title).click({ button: 'right' })
    await expect(editor.window.getByRole('menuitem', { name: 'Change Selected Patches…' })).toBeVisible()
    await picture('selected')
    await editor.chooseInMenu('Change Patch Status to Archived')
    await expect(editor.dialog).toContainText('Archive 5 patches?')
    await editor.confirm('Archive')
    await expect(editor.row('Your Turn, 22')).toBeVisible()
    await expect(badge(22)).toBeVisible()
    const archived = maintainer.rad('patch', 'list', '--archived')
    for (const { id } of five) expect(archived).toContain(id.slice(0, 7))
    await editor.row(queue.ready.title).click({ button: 'right' })
    const forOne = editor.window.getByRole('menuitem', { name: 'Merge Patch…' })
    await expect(forOne, 'a row’s own menu, once the selected rows are gone').toBeVisible()
    await editor.keyboard.press('Escape')
    await expect(forOne).toBeHidden()
  })

  await test.step('the landed patches are cleared in one step', async () => {
    await editor.rowButton(editor.row('Already Landed, 13'), 'Mark All as Merged')
    await expect(editor.dialog).toContainText('Mark 13 patches as merged?')
    await picture('question')
    await editor.confirm('Mark as Merged')
    await expect(editor.notification(/Marking 13 patches as merged.* of 13/)).toBeVisible()
    await picture('progress')
    await expect(editor.row('Merged, 13')).toBeVisible({ timeout: 60_000 })
    await expect(editor.row('Already Landed')).toBeHidden()
    const merged = maintainer.rad('patch', 'list', '--merged')
    for (const { id } of queue.landed) expect(merged).toContain(id.slice(0, 7))
  })

  await test.step('a word of a comment finds its patch', async () => {
    await editor.run('Radicle: Go to Patch…')
    await editor.quickInput.getByPlaceholder('Type a title').fill('raspberry')
    await expect(editor.option('Raspberry Pi')).toContainText(queue.discussed.title)
    await picture('search')
    await editor.keyboard.press('Enter')
    await expect(editor.page.getByText('This breaks on a Raspberry Pi.')).toBeInViewport()
  })

  await test.step('a line of main leads to the patch that brought it', async () => {
    await editor.openFile('change_7.rs')
    await editor.code().locator('.view-line').first().click({ button: 'right' })
    await editor.chooseInMenu('Show Patch for This Line')
    await expect(editor.page.getByRole('heading', { level: 1 }).first()).toContainText(queue.landed[7].title)
    await picture('origin')
  })

  await test.step('a patch of a repository with no working copy is reviewed from the inbox', async () => {
    await editor.showView('Inbox')
    await editor.row('Say how to stop the node', 'Inbox').click()
    await editor.page.getByRole('list', { name: 'Changed files' }).getByRole('button', { name: 'guide.txt' }).click()
    await editor.line('Stop it.', 'modified').click()
    await editor.startThread('With which command?', 'modified')
    await editor.threadButton('With which command?', 'Add to Review')
    await expect(editor.thread('With which command?')).toContainText('Pending')
    await picture('elsewhere')
    await editor.window.locator('.editor-actions').getByRole('button', { name: 'Submit Review…' }).click()
    await editor.pick('Reject')
    await editor.field('Review summary').fill('Not yet')
    await editor.button('Submit Review').click()
    const review = () => other.contributor.show(elsewhere.id).revisions[elsewhere.id].reviews[maintainer.peer.nid]
    await expect.poll(review).toMatchObject({ verdict: 'reject' })
    await expect
      .poll(() => Object.values(review().comments.comments))
      .toMatchObject([{ body: 'With which command?', location: { path: 'guide.txt' } }])
  })
})
