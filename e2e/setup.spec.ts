import { existsSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Checkout } from '../sandbox/checkout.ts'
import { packExtension } from '../sandbox/driver/pack-extension.ts'
import { twoPeers } from '../sandbox/network.ts'
import { Peer } from '../sandbox/peer.ts'
import { onPath, radicleProgram } from '../sandbox/toolchain/programs.ts'
import { cloneDrop } from '../test/support/drop.ts'
import { expect, test } from './fixtures.ts'

test('with no Radicle a drop is read, and once rad is installed the repository is published', async ({
  sandbox,
  start,
}) => {
  const [bin, home] = [sandbox.folder('bin'), sandbox.folder('a home')]
  for (const name of ['git', 'sh', 'bash', 'env']) symlinkSync(onPath(name), join(bin, name))
  const peer = new Peer(sandbox, 'maintainer')
  const { path } = cloneDrop(sandbox)
  const editor = await start({ path }, {}, { env: { ...peer.env, PATH: bin, HOME: home } })
  await expect(editor.view('Patches')).toContainText('rad, was not found')
  await expect(editor.view('Drop')).toContainText('Read-only. Signatures are not checked.')
  await editor.expand('Spell out five', 'Drop')
  await editor.row(/modified/, 'Drop').click()
  await expect(editor.code('modified')).toContainText('five')
  await editor.rowButton(editor.row('Spell out five', 'Drop'), 'Open Drop Topic')
  await expect(editor.page.getByRole('article').first()).toContainText('Spell out five')
  await expect(editor.page.getByRole('listitem')).toContainText(['main at'])

  await editor.view('Patches').getByRole('button', { name: 'Troubleshoot' }).click()
  await expect(editor.option(join(home, '.radicle/bin/rad'))).toContainText('not found')
  await editor.keyboard.press('Escape')
  for (const name of ['git-remote-rad', 'rad'])
    symlinkSync(radicleProgram(name), join(sandbox.folder('a home', '.radicle', 'bin'), name))
  await editor.view('Patches').getByRole('button', { name: 'Publish Repository' }).click()
  await editor.answer('The repository’s name', 'sample')
  await editor.answer('A short description', 'Sample data')
  await editor.pick('Private')
  await expect(editor.row('No patches yet')).toBeVisible()
  await expect(editor.notification('Saved locally only: your node is stopped')).toBeVisible()
  expect(peer.rad('ls', '--private')).toContain('Sample data')
})

test('the walkthrough opens', async ({ sandbox, open }) => {
  const editor = await open(twoPeers(sandbox, { 'a.txt': 'a\n' }).maintainer)
  await editor.run('Radicle: Get Started')
  await expect(editor.window.locator('.getting-started-step').first()).toBeVisible()
})

test('a workspace holds several repositories, and while untrusted it cannot choose rad', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'src/a.txt': 'a\n' })
  contributor.openPatch('In sample', { one: '' })
  const other = Checkout.init(maintainer.peer, 'other', { 'b.txt': 'b\n' })
  other.openPatch('In other', { two: '' })
  const [path, planted] = ['both.code-workspace', 'planted'].map((name) => join(sandbox.root, name))
  writeFileSync(planted, `#!/bin/sh\ntouch ${planted}-ran\n`, { mode: 0o755 })
  const folders = [{ path: join(maintainer.path, 'src') }, { path: other.path }]
  writeFileSync(path, JSON.stringify({ folders, settings: { 'radicle.advanced.pathToRadBinary': planted } }))
  const editor = await start(
    { ...maintainer, path },
    { 'security.workspace.trust.startupPrompt': 'never' },
    { askForTrust: true },
  )

  await expect(editor.view('Patches').getByRole('treeitem')).toHaveText([
    /sample/,
    /Your Turn/,
    /Not reviewed yet/,
    /In sample/,
    /other/,
    /Waiting on Others/,
    /In other/,
  ])
  await expect(editor.view('Drop')).toBeHidden()
  await editor.rowButton(editor.row('In sample'), 'Check Out Patch Branch')
  await expect(editor.notification('the workspace must be trusted')).toBeVisible()
  expect(existsSync(`${planted}-ran`), 'the planted rad ran').toBe(false)
})

test('beside an extension that has one of its commands, it says so and still works', async ({ sandbox, start }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': 'a\n' })
  contributor.openPatch('Still listed', { one: '' })
  const folder = sandbox.folder('other')
  const manifest = { name: 'other', publisher: 'sample', version: '0.0.0', engines: { vscode: '^1.96.0' } }
  const contributes = { commands: [{ command: 'radicle.sync', title: 'Sample sync' }] }
  writeFileSync(
    join(folder, 'package.json'),
    JSON.stringify({ ...manifest, contributes, main: 'main.js', activationEvents: ['*'] }),
  )
  writeFileSync(join(folder, 'main.js'), `require('vscode').commands.registerCommand('radicle.sync', () => {})`)
  const editor = await start(maintainer, {}, { extensions: [packExtension(sandbox, folder)] })

  await expect(editor.notification('Another Radicle extension is enabled')).toBeVisible()
  await editor.expand('Still listed')
  await expect(editor.row(/one/)).toBeVisible()
})
