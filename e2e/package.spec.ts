import { execFileSync } from 'node:child_process'
import { globSync, readFileSync, statSync } from 'node:fs'
import { basename } from 'node:path'
import { listFiles, PackageManager } from '@vscode/vsce'
import { expect, test } from './fixtures.ts'

test('the package holds only what runs', async () => {
  const files = await listFiles({ packageManager: PackageManager.None })
  expect(files.filter((file) => !/^(dist|media)\//.test(file)).sort()).toEqual([
    'CHANGELOG.md',
    'LICENSE',
    'README.md',
    'package.json',
  ])
})

test('the package holds the bundles that are loaded on demand', async () => {
  const files = await listFiles({ packageManager: PackageManager.None })
  const scripts = files.filter((file) => file.endsWith('.cjs'))
  const lazy = globSync('src/**/*.lazy.ts').map((file) => `dist/${basename(file, '.ts')}.cjs`)
  expect(scripts).toEqual(expect.arrayContaining(['dist/comment-html.lazy.cjs', 'dist/reading.lazy.cjs']))
  expect(scripts.sort(), 'one for each source, and no other').toEqual(['dist/extension.cjs', ...lazy].sort())
})

test('the package holds the text of each bundled library’s licence', async () => {
  const file = 'dist/third-party-licences.txt'
  expect(await listFiles({ packageManager: PackageManager.None })).toContain(file)
  const notices = readFileSync(file, 'utf8').split(`\n\n${'='.repeat(80)}\n\n`)
  const names = notices.map((notice) => notice.split(' ')[0])
  expect(names, 'one library of each bundle').toEqual(
    expect.arrayContaining(['valibot', 'markdown-it', 'proper-lockfile', '@xterm/headless', '@microsoft/fast-element']),
  )
  expect(
    notices.filter((notice) => !/permission|redistribut|public domain/i.test(notice)),
    'notices that grant nothing',
  ).toEqual([])
})

test('the first scripts of host and page are under 400 kB', () => {
  for (const file of ['dist/extension.cjs', 'dist/page/page.js'])
    expect(statSync(file).size, file).toBeLessThan(400_000)
})

test('the code registers exactly the commands of the manifest', async ({ sandbox }) => {
  const registered = execFileSync(process.execPath, ['sandbox/driver/list-commands.cjs', sandbox.root], {
    encoding: 'utf8',
    env: sandbox.env,
  })
  const { commands } = JSON.parse(readFileSync('package.json', 'utf8')).contributes
  expect(registered.trim().split('\n').sort()).toEqual(commands.map(({ command }) => command).sort())
})
