import { spawnSync } from 'node:child_process'
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { missingPrerequisites } from '../../scripts/prerequisites.ts'
import { newSandbox } from '../support/host'

const everything = { rust: true, codeServer: true }
const complete = { git: '', cc: '', 'c++': '', make: '', python3: '', cargo: 'echo cargo 1.100.0', 'apt-get': '' }

/** A machine whose PATH holds just these shell scripts. */
function machineWith(scripts, platform = 'linux') {
  const bin = newSandbox().folder('bin')
  for (const [name, script] of Object.entries(scripts))
    if (script !== undefined) writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 })
  return { platform, env: { PATH: bin } }
}

test('a complete machine lacks nothing', () => {
  expect(missingPrerequisites(everything, machineWith(complete))).toEqual([])
})

test('with nothing to build, only git is needed', () => {
  expect(missingPrerequisites({ rust: false, codeServer: false }, machineWith({ git: '' }))).toEqual([])
})

test.each([
  ['no git', { git: undefined }, /git\. .*sudo apt-get install git$/s],
  ['no C++ compiler', { 'c++': undefined }, /a C\+\+ compiler.*sudo apt-get install build-essential$/s],
  ['no C++ compiler on Fedora', { 'c++': undefined, 'apt-get': undefined, dnf: '' }, /sudo dnf install gcc-c\+\+$/],
  ['no Rust', { cargo: undefined }, /Rust.*sh\.rustup\.rs/s],
  ['rustup with no toolchain', { cargo: 'exit 1', rustup: '' }, /rustup default stable$/],
  ['an old Rust', { cargo: 'echo cargo 1.63.0', rustup: '' }, /this is 1\.63.*rustup update/s],
])('%s is named with the command that installs it', (_, changes, words) => {
  expect(missingPrerequisites(everything, machineWith({ ...complete, ...changes }))).toEqual([
    expect.stringMatching(words),
  ])
})

test('the stand-ins of macOS count as missing', () => {
  const machine = machineWith({ ...complete, git: 'exit 1', 'c++': 'exit 1' }, 'darwin')
  expect(missingPrerequisites(everything, machine)).toEqual([expect.stringContaining('xcode-select --install')])
})

test('the demo names all that is missing, and installs nothing', () => {
  const cache = join(newSandbox().root, 'cache')
  const env = { ...machineWith({ 'apt-get': '' }).env, RADICLE_PATCHES_CACHE: cache }
  const { status, stderr } = spawnSync(process.execPath, ['scripts/demo.ts'], { env, encoding: 'utf8' })
  expect(stderr).toMatch(/Missing: Rust.*Missing: git, a C compiler, a C\+\+ compiler/s)
  expect(status).toBe(1)
  expect(existsSync(cache), 'the cache was made').toBe(false)
})
