import { expect, test } from 'vitest'
import { commandLine } from '../../sandbox/toolchain/command-line.ts'

test('on Windows npm is its batch file, run by a shell with each argument quoted', () => {
  expect(commandLine('npm', ['install', 'a b'], 'win32')).toEqual({
    file: 'npm.cmd "install" "a b"',
    args: [],
    shell: true,
  })
})

test.each([
  ['npm', 'darwin'],
  ['npm', 'linux'],
  ['cargo', 'win32'],
])('%s on %s is started with no shell', (file, platform) => {
  expect(commandLine(file, ['a b'], platform)).toEqual({ file, args: ['a b'], shell: false })
})
