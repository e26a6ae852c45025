import { execFile } from 'node:child_process'
import { cpSync, globSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { listFiles, PackageManager } from '@vscode/vsce'
import { afterAll, beforeAll, expect, test } from 'vitest'

const node = async (args, options) => (await promisify(execFile)(process.execPath, args, options)).stdout
/** A copy of the project, so that building leaves `dist` alone. */
const cwd = mkdtempSync(join(tmpdir(), 'package-'))
let files

beforeAll(async () => {
  const { stdout } = await promisify(execFile)('git', ['ls-files', '--cached', '--others', '--exclude-standard'])
  const own = new Set(stdout.split('\n').map((file) => file.split('/')[0]))
  for (const name of own) if (name && name !== 'node_modules') cpSync(name, join(cwd, name), { recursive: true })
  symlinkSync(resolve('node_modules'), join(cwd, 'node_modules'))
  await node(['scripts/build.ts'], { cwd, env: { ...process.env, NODE_ENV: undefined } })
  files = await listFiles({ cwd, packageManager: PackageManager.None })
})
afterAll(() => rmSync(cwd, { recursive: true, force: true }))

test('the package holds only what runs', () => {
  const others = files.filter((file) => !/^(dist|media)\//.test(file))
  expect(others.sort()).toEqual(['CHANGELOG.md', 'LICENSE', 'README.md', 'package.json'])
})

test('the package holds a bundle for each lazy source, which loads, and no other', () => {
  const lazy = globSync('src/**/*.lazy.ts').map((file) => `dist/${basename(file, '.ts')}.cjs`)
  expect(files.filter((file) => file.endsWith('.cjs')).sort()).toEqual(['dist/extension.cjs', ...lazy].sort())
  const load = createRequire(join(cwd, 'package.json'))
  expect(load('./dist/comment-html.lazy.cjs')).toHaveProperty('commentHtml')
  expect(load('./dist/reading.lazy.cjs')).toHaveProperty('Reading')
})

test('the package holds the text of each bundled library’s licence', () => {
  const file = 'dist/third-party-licences.txt'
  expect(files).toContain(file)
  const notices = readFileSync(join(cwd, file), 'utf8').split(`\n\n${'='.repeat(80)}\n\n`)
  const names = notices.map((notice) => notice.split(' ')[0])
  expect(names, 'one library of each bundle').toEqual(
    expect.arrayContaining(['valibot', 'markdown-it', 'proper-lockfile', '@xterm/headless', '@microsoft/fast-element']),
  )
  expect(
    notices.filter((notice) => !/permission|redistribut|public domain/i.test(notice)),
    'notices that grant nothing',
  ).toEqual([])
})

test('the code registers exactly the commands of the manifest', async () => {
  const env = { HOME: cwd, RAD_HOME: join(cwd, 'home') }
  const registered = await node(['sandbox/driver/list-commands.cjs', join(cwd, 'data')], { cwd, env })
  const { commands } = JSON.parse(readFileSync('package.json', 'utf8')).contributes
  expect(registered.trim().split('\n').sort()).toEqual(commands.map(({ command }) => command).sort())
})
