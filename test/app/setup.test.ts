import { execFileSync } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { Peer } from '../../sandbox/peer.ts'
import { onPath, radicleProgram } from '../../sandbox/toolchain/programs.ts'
import { setupNotices, setupStage } from '../../src/app/setup-stage'
import { disposeAll } from '../../src/system/reactive'
import { cloneDrop } from '../support/drop'
import { newSandbox, open, project, startHost } from '../support/host'

function withoutRad() {
  const sandbox = newSandbox()
  const [bin, home] = [sandbox.folder('bin'), sandbox.folder('a home')]
  symlinkSync(onPath('git'), join(bin, 'git'))
  const host = startHost(sandbox, { ...new Peer(sandbox, 'maintainer').env, PATH: bin, HOME: home }, [])
  return { home, host }
}

test('the troubleshooter lists where rad was looked for, and uses the one that is chosen', async () => {
  const { home, host } = withoutRad()
  await expect.poll(() => setupStage(host.app)).toBe('no-rad')
  host.ui.answer('Choose the rad Program…', radicleProgram('rad'))
  await host.run('troubleshootRadCliInstallation')
  expect(host.ui.asked[0].choices).toContainEqual(
    expect.objectContaining({ label: join(home, '.radicle/bin/rad'), description: 'looked here; not found' }),
  )
  expect(setupStage(host.app)).toBe('no-folder')
})

test('createIdentity makes an encrypted key, and refuses a second identity', async () => {
  const sandbox = newSandbox()
  const host = startHost(sandbox, { ...sandbox.env, HOME: sandbox.folder('home') }, [])
  await expect.poll(() => setupStage(host.app)).toBe('no-profile')
  host.ui.answer('newcomer', 'sample passphrase', 'sample passphrase', true)
  await host.run('createIdentity')
  expect(host.installation.profile.alias).toBe('newcomer')
  expect([...host.secrets.values()]).toEqual(['sample passphrase'])
  await expect(host.run('createIdentity')).rejects.toThrow('You have an identity already, with the alias newcomer.')
})

test('deAuthCurrentIdentity forgets a stored passphrase, so the next write asks again', async () => {
  const passphrase = 'sample passphrase'
  let asked = 0
  const host = await open(project(undefined, passphrase).maintainer, {
    ask: async () => (asked++, { passphrase, remember: true }),
  })
  await host.signer.unlock(host.repository.profile)
  await host.run('deAuthCurrentIdentity')
  expect(host.ui.told.at(-1).message).toBe('The passphrase of maintainer is forgotten.')
  expect(host.secrets.size).toBe(0)
  await host.signer.unlock(host.repository.profile)
  expect(asked).toBe(2)
})

// Only root can give a folder away.
test.runIf(process.getuid() === 0)(
  'git’s refusal of a folder is said, explainGitRefusal repeats it, and marking it safe ends it',
  async () => {
    const { sandbox, maintainer } = project()
    execFileSync('chown', ['-R', '12345', maintainer.path])
    const host = startHost(sandbox, maintainer.peer.env, [maintainer.path])
    const notices = setupNotices(host.app)
    onTestFinished(() => disposeAll(notices))
    await expect.poll(() => host.ui.told.at(-1)?.message).toContain('git will not read')
    await host.run('explainGitRefusal')
    expect(host.ui.told).toHaveLength(2)
    host.ui.answer(true)
    await host.ui.press('Mark as Safe…')
    expect(host.workspace.copies.value[0].problem.value).toBeUndefined()
  },
)

test('a git repository that is not on Radicle has its own welcome, and showExtensionLog shows the log', async () => {
  const sandbox = newSandbox()
  const host = startHost(sandbox, new Peer(sandbox, 'maintainer').env, [cloneDrop(sandbox).path])
  await expect.poll(() => setupStage(host.app)).toBe('no-remote')
  await host.run('showExtensionLog')
  expect(host.ui.shown.map(({ type }) => type)).toEqual(['showLog'])
})
