import { execFileSync } from 'node:child_process'
import { readFileSync, statSync } from 'node:fs'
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
