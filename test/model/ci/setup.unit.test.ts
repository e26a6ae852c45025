import { expect, test } from 'vitest'
import { projectCommands } from '../../../src/model/ci/project-commands'
import { nativePlan } from '../../../src/model/ci/setup-files'
import { readNativePlan } from '../../../src/model/ci/yaml-files.lazy'

test.each([
  [['Cargo.toml', 'Cargo.lock'], '', ['cargo test --workspace --locked']],
  [['package.json', 'package-lock.json'], '', ['npm ci', 'npm test']],
  [['package.json', 'pnpm-lock.yaml'], '', ['pnpm install --frozen-lockfile', 'pnpm test']],
  [['go.mod', 'Makefile'], '', ['go test ./...']],
  [['Makefile'], 'test := 1\nall check: x\n', ['make check']],
  [['Makefile'], '.PHONY: test\ntest:\n', ['make test']],
  [['README.md'], '', undefined],
])('a project with %s is tested in its usual way', (files, makefile, script) => {
  expect(projectCommands(files, makefile)[0]?.script).toEqual(script)
})

test('a plan that is written holds its lines as they are', () => {
  expect(readNativePlan(nativePlan(['echo "a: #b"', '- x']))).toEqual({ script: 'echo "a: #b"\n- x\n', mistakes: [] })
})

test.each([
  ['a misspelt key', 'shel: make\n', 'shel', 'not a key'],
  ['a second key', 'shell: make\nimage: debian\n', 'image', 'not a key'],
  ['a list', 'shell:\n  - make\n', 'shell', 'one text'],
  ['no commands', 'shell:\n', 'shell', 'every run would pass'],
  ['only a comment', 'shell: |\n  # later\n', 'shell', 'every run would pass'],
  ['an empty file', '', '', 'is missing'],
  ['a bare script', 'make\n', 'make', 'is missing'],
  ['the key twice', 'shell: a\nshell: b\n', 's', 'not valid YAML'],
])('%s is a mistake, at its place', (_, text, place, words) => {
  const { script, mistakes } = readNativePlan(text)
  expect(script).toBeUndefined()
  expect(mistakes.map(({ start, end, message }) => ({ place: text.slice(start, end), message }))).toEqual([
    { place, message: expect.stringContaining(words) },
  ])
})

test('lines that YAML joins are run, with a warning', () => {
  expect(readNativePlan('shell:\n  make\n  make test\n')).toMatchObject({
    script: 'make make test',
    mistakes: [{ isWarning: true }],
  })
})
