import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { installAdapter, serve, startBroker } from '../sandbox/broker.ts'
import { Author, Forge } from '../sandbox/forge.ts'
import { twoNodes, twoPeers } from '../sandbox/network.ts'
import { expect, test } from './fixtures.ts'

const firstErrors = (editor) => editor.page.getByRole('list', { name: 'First errors' })
const problem = (editor, name) => editor.window.locator('.markers-panel').getByRole('treeitem', { name })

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
  await expect(editor.row('Own One')).toHaveAccessibleName(/No CI/)
  await expect(editor.view('Patches')).toContainText('Your node is stopped')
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
  await expect(editor.view('Patches').getByRole('treeitem')).toHaveText([/Your Turn/, /Own Two/])
  await expect(editor.view('Patches')).toContainText('1 of 5 patches')
})

test('CI runs locally through rad ci, apart from the network’s result', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'ci.sh': 'true\n' })
  contributor.openPatch('Break it', { 'ci.sh': 'true\nmissing-tool\n' })
  const editor = await start(maintainer, (await installAdapter(sandbox)).settings)
  // Git's own item pushes ours aside when it appears.
  await expect(editor.status(/Synchronize|Publish/)).toBeVisible()
  await editor.pressStatus(/No CI/)
  await editor.pick('Run CI Locally')
  await expect(editor.notification(/Local CI for \w+ passed/)).toBeVisible()

  await editor.openPatch('Break it')
  await editor.button('Run CI Locally').click()
  await expect(editor.dialog).toContainText('contributor’s patch “Break it”')
  await editor.confirm('Run CI')
  await expect(editor.page.getByRole('group', { name: 'CI' })).toContainText('Local run failed')
  await expect(editor.view('Patches')).toContainText('No CI has run on these patches')
  await expect(firstErrors(editor)).toContainText(/ci.sh:2.*missing-tool/)
  await editor.respond(/Local CI for \w+ failed/, 'Show Problems')
  await expect(problem(editor, /missing-tool/)).toBeVisible()
  await editor.run('Terminal: Kill All Terminals')
  await expect(firstErrors(editor)).toBeHidden()
})

test('three clicks lead from a red badge to the line that rustc refused', async ({ sandbox, open }, info) => {
  // By its full path, since rustup's stand-in finds no toolchain from a throwaway home.
  const rustc = join(execFileSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' }).trim(), 'bin', 'rustc')
  const source = (value) => `pub fn days() -> u32 {\n    ${value}\n}\n`
  const { maintainer, contributor } = await twoNodes(sandbox, {
    'ci.sh': `seq 200\n'${rustc}' --crate-type lib --emit metadata --color always "$PWD/src/lib.rs"\n`,
    'src/lib.rs': source('7'),
  })
  await startBroker(contributor.peer)
  const { id } = contributor.openPatch('Spell it out', { 'src/lib.rs': source('"seven"') })
  contributor.announce()
  const editor = await open(maintainer, { 'radicle.ci.trustedNodes': [contributor.peer.nid] })
  const row = editor.row('Spell it out')
  await expect(row).toHaveAccessibleName(/CI failed/, { timeout: 60_000 })

  await editor.rowButton(row, 'Open Patch Details')
  await editor.button('Open Log in Editor').click()
  await expect(editor.code()).toContainText(/error\[E0308\]:.mismatched.types/)
  await expect(editor.status(/Ln 202, Col 1/)).toBeVisible()
  await expect(firstErrors(editor)).toBeVisible()
  await editor.window.screenshot({ path: info.outputPath('log.png') })
  await firstErrors(editor).getByRole('button', { name: 'src/lib.rs:2 mismatched types' }).click()
  await expect(editor.activeTab.filter({ hasText: 'lib.rs' })).toBeVisible()
  await expect(editor.status(/Ln 2, Col 5/)).toBeVisible()
  await expect(editor.window.locator('.squiggly-error')).toBeVisible()

  await test.step('the problem moves to the working file once the patch is checked out', async () => {
    await editor.rowButton(row, 'Check Out Patch Branch')
    await expect(row).toHaveAccessibleName(/checked out/)
    await expect(editor.window.locator('.squiggly-error')).toBeHidden()
    await editor.run('View: Focus Problems (Errors, Warnings, Infos)')
    await problem(editor, /mismatched types/).click()
    await expect(editor.window.locator('.editor-instance [data-uri$="/src/lib.rs"] .squiggly-error')).toBeVisible()
    await editor.window.screenshot({ path: info.outputPath('problems.png') })
  })

  await test.step('it goes when a newer run passes', async () => {
    contributor.commit('Use a number', { 'src/lib.rs': source('6 + 1') })
    contributor.revise(id)
    contributor.announce()
    await expect(row).toHaveAccessibleName(/CI passed/, { timeout: 60_000 })
    await expect(problem(editor, /mismatched types/)).toBeHidden()
  })
})

test('a log streams, folds, takes its problems along when it closes, and says when it needs a browser', async ({
  sandbox,
  open,
}) => {
  const responses = []
  const url = await serve(sandbox, (request, response) => {
    if (request.url === '/private') response.writeHead(401).end()
    else responses.push(response.writeHead(200, { 'content-type': 'text/plain' }))
  })
  const { maintainer, contributor } = twoPeers(sandbox, { 'src/a.ts': 'one\ntwo\nconst three = 3\n' })
  const [forge, builder] = [new Forge(maintainer), new Author('builder')]
  forge.run(builder, contributor.openPatch('Typed', { typed: '' }).head, 'Failed', { log: `${url}/typed` })
  forge.run(builder, contributor.openPatch('Private', { private: '' }).head, 'Failed', { log: `${url}/private` })
  forge.flush()
  const editor = await open(maintainer)
  await editor.openPatch('Typed')
  await expect(editor.button('Open Log in Editor')).toBeVisible()
  expect(responses).toHaveLength(0)

  await editor.rowButton(editor.row('Typed'), 'Open Failed CI Log')
  await expect.poll(() => responses).toHaveLength(1)
  responses[0].write('::group::Install\nfetching\n::endgroup::\n::group::Check\nchecking\n')
  await expect(editor.code()).toContainText('checking')
  responses[0].end('/ci/work/src/a.ts(3,7): error TS2322: Wrong\n::endgroup::\n')
  await expect(editor.status(/Ln 5, Col 1/)).toBeVisible()
  await expect(editor.code()).not.toContainText('fetching')
  await expect(editor.code()).toContainText('checking')

  await editor.followLink('7')
  await expect(editor.status(/Ln 3, Col 7/)).toBeVisible()
  await editor.run('View: Focus Problems (Errors, Warnings, Infos)')
  await expect(problem(editor, /TS2322: Wrong/)).toBeVisible()
  await editor.closeEditors()
  await expect(problem(editor, /TS2322: Wrong/)).toBeHidden()

  await editor.rowButton(editor.row('Private'), 'Open Failed CI Log')
  await expect(editor.notification('asks you to sign in')).toContainText('Open in Browser')
})
