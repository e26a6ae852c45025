import { expect, test } from 'vitest'
import { radCandidates } from '../../src/radicle/locate'
import { childEnvironment } from '../../src/system/environment'
import { platformOf } from '../../src/system/platform'
import { placesOnPath } from '../../src/system/programs'

const [windows, mac, linux] = (['win32', 'darwin', 'linux'] as const).map(platformOf)

test('on Windows a program ends in .exe, and is looked for in each full folder of Path', () => {
  const env = { Path: String.raw`C:\Git\cmd;.;D:\bin` }
  expect(placesOnPath('git', env, windows)).toEqual([String.raw`C:\Git\cmd\git.exe`, String.raw`D:\bin\git.exe`])
  expect(radCandidates({ rad: '', home: '' }, env, windows)[0]).toBe(String.raw`C:\Git\cmd\rad.exe`)
  expect(childEnvironment(env)).toHaveProperty('PATH', env.Path)
})

test('a folder of the PATH that depends on the open one is never searched', () => {
  expect(placesOnPath('git', { PATH: '.::bin:/usr/bin' }, linux)).toEqual(['/usr/bin/git'])
})

test('only on Windows does ssh-agent have an address of its own, a named pipe', () => {
  expect(windows.sshAgent({})).toBe(String.raw`\\.\pipe\openssh-ssh-agent`)
  expect(mac.sshAgent({})).toBeUndefined()
  expect(windows.sshAgent({ SSH_AUTH_SOCK: 'own' })).toBe('own')
})

test.each([
  ['Windows', windows, 'C:/Work/Repo', 'c:\\work\\repo\\', true],
  ['macOS', mac, '/Work/Repo', '/work/repo/', true],
  ['Linux', linux, '/Work/Repo', '/work/repo', false],
])('paths are compared as %s compares them', (_, platform, one, other, same) => {
  expect(platform.samePath(one, other)).toBe(same)
  expect(platform.isWithin(one, `${other}/file`)).toBe(same)
  expect(platform.isWithin(one, `${one}-other/file`)).toBe(false)
})

test('only macOS has a git that may be a stand-in', () => {
  expect(mac.mayBeGitStub('/usr/bin/git')).toBe(true)
  expect(mac.mayBeGitStub('/opt/homebrew/bin/git')).toBe(false)
  expect(linux.mayBeGitStub('/usr/bin/git')).toBe(false)
})
