import { copyFileSync, mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Checkout } from '../../sandbox/checkout.ts'
import { onPath, radicleProgram } from '../../sandbox/toolchain/programs.ts'
import { until } from '../../sandbox/until.ts'
import { createProfile } from '../../src/radicle/profile'
import { firstProgram } from '../../src/system/programs'
import { newSandbox, open, project, startHost } from '../support/host'

const shapes = {
  'a sub-folder': (checkout) => join(checkout.path, 'src'),
  'the folder above': (checkout) => join(checkout.path, '..'),
  'a worktree': (checkout) => (checkout.git('worktree', 'add', '../../linked'), join(checkout.path, '../../linked')),
  'a detached HEAD': (checkout) => (checkout.git('switch', '--detach'), checkout.path),
  'a remote under another name': (checkout) => (checkout.git('remote', 'rename', 'rad', 'origin'), checkout.path),
}

test.each(Object.keys(shapes))('a repository opens from %s', async (shape) => {
  const { sandbox, maintainer, contributor } = project({ 'src/a.txt': 'a\n' })
  contributor.openPatch('One', { one: '' })
  const { workspace } = startHost(sandbox, maintainer.peer.env, [shapes[shape](maintainer)])
  await expect.poll(() => workspace.find(maintainer.rid)?.patches.all.value[0]?.title).toBe('One')
})

test('several repositories open together, and two copies of one count once', async () => {
  const { sandbox, maintainer, contributor } = project()
  const other = Checkout.init(maintainer.peer, 'other', { 'b.txt': 'b\n' })
  const { workspace } = startHost(sandbox, maintainer.peer.env, [maintainer.path, other.path, contributor.path])
  await expect
    .poll(() => workspace.repositories.value.map(({ name, copies }) => `${name} ${copies.value.length}`).sort())
    .toEqual(['other 1', 'sample 2'])
})

test('the mark follows a checkout made in a terminal', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('One', { one: '' })
  const { repository } = await open(maintainer)
  maintainer.rad('patch', 'checkout', id)
  await expect.poll(() => [...repository.checkouts.byPatch.value.keys()]).toEqual([id])
  maintainer.git('switch', 'main')
  await expect.poll(() => repository.checkouts.byPatch.value.size).toBe(0)
})

/** A machine with git alone on its PATH. */
function bareMachine() {
  const sandbox = newSandbox()
  symlinkSync(onPath('git'), join(sandbox.folder('bin'), 'git'))
  const env = { HOME: sandbox.folder('a home'), PATH: sandbox.folder('bin') }
  const install = (folder) => {
    mkdirSync(join(env.HOME, folder), { recursive: true })
    for (const name of ['git-remote-rad', 'radicle-node'])
      symlinkSync(radicleProgram(name), join(env.HOME, folder, name))
    copyFileSync(radicleProgram('rad'), join(env.HOME, folder, 'rad'))
  }
  return { sandbox, env, install }
}

test.each([
  ['~/.radicle/bin', '.radicle/bin', {}],
  [
    'a folder with a space, named with ~ and a slash',
    'my tools',
    { 'advanced.pathToRadBinary': '~/my tools/', 'advanced.pathToNodeHome': '~/my home/' },
  ],
])('a new install in %s is noticed, with its helpers', async (_, folder, settings) => {
  const { sandbox, env, install } = bareMachine()
  const { installation } = startHost(sandbox, env, [], { settings })
  await expect.poll(() => installation.setup.value.type).toBe('no-rad')
  install(folder)
  const rad = await until('rad', () => installation.setup.value.rad)
  expect(await firstProgram(rad.env.PATH.split(':').map((path) => join(path, 'git-remote-rad')))).toContain(folder)
  await createProfile(rad, 'sample', '')
  await expect.poll(() => installation.profile?.alias).toBe('sample')
  expect(rad.home).toBe(join(env.HOME, settings['advanced.pathToNodeHome'] ? 'my home' : '.radicle'))
})

test('a relative path in a setting is refused, and says so', async () => {
  const { sandbox, env } = bareMachine()
  const { installation } = startHost(sandbox, env, [], { settings: { 'advanced.pathToRadBinary': './rad' } })
  await expect.poll(() => installation.setup.value.reason).toContain('must be a full path')
})
