import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { installNativeAdapter, startBroker } from '../sandbox/broker.ts'
import { twoPeers } from '../sandbox/network.ts'
import { Peer } from '../sandbox/peer.ts'
import { clashing, testCommand } from '../sandbox/sample-files.ts'
import { expect, test } from './fixtures.ts'

const { base, rename, caller } = clashing
const openBoth = (author) => [rename, caller].map(({ title, files }) => author.openPatch(title, files))

async function testAndMerge(editor, title, consent) {
  await editor.openPatch(title)
  await editor.button('Test and Merge').click()
  await consent()
}

async function goToFaultyLine(editor) {
  await expect(editor.row('Held Back, 1')).toBeVisible({ timeout: 60_000 })
  const errors = editor.page.getByRole('list', { name: 'Errors of the merge' })
  await errors.getByRole('button', { name: /^src\/countdown\.mjs:2 .*'pad'/ }).click()
  await expect(editor.activeTab.filter({ hasText: 'countdown.mjs' })).toBeVisible()
  await expect(editor.status(/Ln 2, Col/)).toBeVisible()
}

test('of two patches that fail together, the first lands, and the second is held back and never published', async ({
  sandbox,
  network,
  open,
}) => {
  const { maintainer, contributor } = await network(base)
  const [first, second] = openBoth(contributor)
  contributor.announce()
  const [hold, tested] = ['hold', 'tested'].map((name) => join(sandbox.folder('command'), name))
  writeFileSync(hold, '')
  const command = `git rev-parse HEAD >${tested}; while [ -e ${hold} ]; do sleep 0.1; done; ${testCommand}`
  const editor = await open(maintainer, { 'radicle.ci.testCommand': command })

  for (const [index, { title }] of [rename, caller].entries()) {
    await testAndMerge(editor, title, async () => {
      await expect(editor.dialog).toContainText(/contributor’s patch.*not isolated/s)
      await editor.confirm('Run')
    })
    await expect(editor.row(`Merge Queue, ${index + 1}`)).toBeVisible()
  }
  await expect(editor.button('Cancel Merge')).toBeVisible()
  await expect(editor.status(/Merge queue: 2 patches/)).toBeVisible()
  rmSync(hold)
  await goToFaultyLine(editor)

  await expect.poll(() => contributor.rad('patch', 'show', first.id)).toMatch(/Status +merged/)
  await expect.poll(() => contributor.storageGit('rev-parse', 'main')).toBe(first.head)
  expect(contributor.rad('patch', 'show', second.id)).toMatch(/Status +open/)
  const result = maintainer.peer.run('cat', [tested])
  expect(result, 'the result is a new commit').toMatch(new RegExp(`^(?!${second.head})\\w{40}$`))
  for (const checkout of [maintainer, contributor])
    expect(() => checkout.storageGit('cat-file', '-e', result)).toThrow()
})

test('the same two patches go through the real broker with radicle-native-ci', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, {
    ...base,
    '.radicle/native.yaml': `shell: ${testCommand}\n`,
  })
  const [, second] = openBoth(contributor)
  const meanwhile = maintainer.commit('Meanwhile', { 'README.md': 'Sample\n' })
  maintainer.pushMain()
  maintainer.rad('patch', 'cache')
  const node = new Peer(sandbox, 'ci-node')
  await maintainer.peer.start()
  await node.start(maintainer.peer)
  maintainer.rad('follow', node.nid, '--alias', 'ci-node')
  const onNode = await maintainer.cloneTo(node)
  await startBroker(node, await installNativeAdapter(sandbox))
  const editor = await open(maintainer)
  const publish = async () => {
    await expect(editor.dialog).toContainText('That publishes it')
    await editor.confirm('Publish and Test')
  }

  await testAndMerge(editor, rename.title, () => editor.pick('The repository’s CI node').then(publish))
  await expect(editor.row('Merged, 1')).toBeVisible({ timeout: 60_000 })
  await expect(editor.status(/Merge queue/)).toBeHidden()
  await testAndMerge(editor, caller.title, publish)
  await goToFaultyLine(editor)

  const main = maintainer.storageGit('rev-parse', 'main')
  expect(maintainer.storageGit('log', '--format=%s', `${meanwhile}..main`)).toBe(rename.title)
  expect(node.run('rad-job', ['show', main], { cwd: onNode.path }), 'main is what the node tested').toMatch(
    /succeeded/i,
  )
  expect(onNode.rad('patch', 'show', second.id)).toMatch(/Status +open/)
})
