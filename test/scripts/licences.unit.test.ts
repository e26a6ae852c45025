import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { licenceNotices } from '../../scripts/licences.ts'
import { withTemporaryFolder } from '../../src/system/files'

test('a package that is published without its licence gets the one that we keep', () => {
  expect(licenceNotices(['node_modules/@xterm/headless/index.js'])).toMatch(/xterm\.js authors.*hereby granted/s)
})

test('a package with no licence text at all stops the build', () =>
  withTemporaryFolder(async (root) => {
    const folder = join(root, 'node_modules', 'bare')
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, 'package.json'), '{"name":"bare","license":"MIT"}')
    expect(() => licenceNotices([`${folder}/index.js`])).toThrow('bare is bundled, and comes with no licence text')
  }))
