import { installAdapter, serve } from '../sandbox/broker.ts'
import { Author, Forge } from '../sandbox/forge.ts'
import { twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const firstErrors = (editor) => editor.page.getByRole('list', { name: 'First errors' })
const problem = (editor, name) => editor.window.locator('.markers-panel').getByRole('treeitem', { name })

test('a local run is a task, and its problems go with its terminal', async ({ sandbox, open }) => {
  const { maintainer } = twoPeers(sandbox, { 'ci.sh': 'true\nmissing-tool\n' })
  const editor = await open(maintainer, (await installAdapter(sandbox)).settings)
  // Git's own item pushes ours aside when it appears.
  await expect(editor.status(/Synchronize|Publish/)).toBeVisible()
  await editor.pressStatus(/No CI/)
  await editor.pick('Run CI Locally')
  await editor.respond(/Local CI for \w+ failed/, 'Show Problems')
  await expect(problem(editor, /missing-tool/)).toBeVisible()
  await editor.run('Terminal: Kill All Terminals')
  await editor.run('View: Focus Problems (Errors, Warnings, Infos)')
  await expect(editor.window.locator('.markers-panel')).toContainText('No problems have been detected')

  await test.step('a mistake in native.yaml is a problem while it is typed', async () => {
    maintainer.write({ '.radicle/native.yaml': 'shell: make\n' })
    await editor.openFile('native.yaml')
    await editor.code().click()
    await expect(editor.code()).toHaveClass(/focused/)
    await editor.keyboard.insertText('image:')
    await expect(problem(editor, /“image” is not a key/)).toBeVisible()
    await editor.keyboard.press('ControlOrMeta+Z')
    await expect(problem(editor, /“image” is not a key/)).toBeHidden()
  })
})

test('a log streams and folds, and three clicks lead from a red badge to the line', async ({ sandbox, open }) => {
  const responses = []
  const url = await serve(sandbox, (request, response) => {
    responses.push(response.writeHead(200, { 'content-type': 'text/plain' }))
  })
  const { maintainer, contributor } = twoPeers(sandbox, { 'src/a.txt': 'one\ntwo\nconst three = 3\n' })
  const forge = new Forge(maintainer)
  forge.run(new Author('builder'), contributor.openPatch('Typed', { typed: '' }).head, 'Failed', { log: url })
  forge.flush()
  const editor = await open(maintainer)
  const row = editor.row('Typed')
  await editor.rowButton(row, 'Open Patch Details')
  await expect(editor.button('Open Log in Editor')).toBeVisible()
  expect(responses).toHaveLength(0)

  await editor.button('Open Log in Editor').click()
  await expect.poll(() => responses).toHaveLength(1)
  responses[0].write('::group::Install\nfetching\n::endgroup::\n::group::Check\nchecking\n')
  await expect(editor.code()).toContainText('checking')
  const rest = '/ci/work/src/a.txt:3:7: error: Wrong\n::endgroup::\n'
  responses[0].end(rest)
  await expect(editor.status(/Ln 5, Col 1/)).toBeVisible()
  await expect(editor.code()).not.toContainText('fetching')
  await expect(editor.code()).toContainText('checking')

  await firstErrors(editor).getByRole('button', { name: 'src/a.txt:3 Wrong' }).click()
  await expect(editor.activeTab.filter({ hasText: 'a.txt' })).toBeVisible()
  await expect(editor.status(/Ln 3, Col 7/)).toBeVisible()
  await expect(editor.window.locator('.squiggly-error')).toBeVisible()

  await test.step('the problem moves to the working file once the patch is checked out', async () => {
    await editor.rowButton(row, 'Check Out Patch Branch')
    await expect(row).toHaveAccessibleName(/checked out/)
    await expect(editor.window.locator('.squiggly-error')).toBeHidden()
    await editor.run('View: Focus Problems (Errors, Warnings, Infos)')
    await problem(editor, /Wrong/).click()
    await expect(editor.window.locator('.editor-instance [data-uri$="/src/a.txt"] .squiggly-error')).toBeVisible()
  })

  await test.step('it goes with the log', async () => {
    await editor.closeEditors()
    await expect(problem(editor, /Wrong/)).toBeHidden()
  })

  await test.step('the row’s button opens the log too, and a place in it is a link', async () => {
    await editor.rowButton(row, 'Open Failed CI Log')
    await expect.poll(() => responses).toHaveLength(2)
    responses[1].end(rest)
    await expect(editor.code()).toContainText('Wrong')
    await editor.followLink('7')
    await expect(editor.status(/Ln 3, Col 7/)).toBeVisible()
  })
})
