import { existsSync, globSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { unknownNames, writtenFiles } from '../scripts/manifest.ts'
import { brokerConfig } from '../src/model/ci/setup-files'

const read = (path) => readFileSync(path, 'utf8')
const { contributes, scripts } = JSON.parse(read('package.json'))
const rows = read('docs/commands.md')
  .split('\n')
  .filter((line) => line.startsWith('| `radicle.'))
  .map((line) =>
    line
      .split('|')
      .slice(1, 3)
      .map((cell) => cell.trim().replaceAll('`', ''))
      .join(' '),
  )

test('the manifest and the reference are as `npm run manifest` would write them', async () => {
  for (const [path, text] of Object.entries(await writtenFiles())) expect(read(path), path).toBe(text)
})

test('the reference lists exactly the settings of the manifest', () => {
  const settings = Object.entries(contributes.configuration.properties).map(
    ([name, setting]) => `${name} ${JSON.stringify(setting.default)}`,
  )
  const isCommand = (row) => contributes.commands.some(({ command }) => row.startsWith(`${command} `))
  expect(rows.filter((row) => !isCommand(row)).sort()).toEqual(settings.sort())
})

test.each([
  ['a view’s clause', { views: { ours: [{ when: 'radicle.hasRad && !radicle.hasTypo' }] } }, 'radicle.hasTypo'],
  [
    'a welcome’s link',
    { viewsWelcome: [{ contents: '[A](command:radicle.clone)\n[B](command:radicle.clown)' }] },
    'radicle.clown',
  ],
  ['a step’s key', { walkthroughs: [{ steps: [{ completionEvents: ['onContext:radicle.clone'] }] }] }, 'radicle.clone'],
  [
    'a step’s command',
    { walkthroughs: [{ steps: [{ completionEvents: ['onCommand:radicle.hasRad'] }] }] },
    'radicle.hasRad',
  ],
])('an unknown name in %s is found', (_, part, name) => {
  expect(unknownNames(part)).toEqual([name])
})

test('the commands and settings of the earlier Radicle extension are kept', () => {
  const earlier = `sync fetch announce clone showExtensionLog troubleshootRadCliInstallation deAuthCurrentIdentity
    collapsePatches refreshAllPatches refreshOnePatch viewPatchDetails checkoutPatch checkoutDefaultBranch copyPatchId
    openOriginalVersionOfPatchedFile openChangedVersionOfPatchedFile draftizePatch openPatch archivePatch
    advanced.pathToRadBinary advanced.pathToNodeHome advanced.httpApiEndpoint`.split(/\s+/)
  expect(earlier.filter((name) => !rows.some((row) => row.startsWith(`radicle.${name} `)))).toEqual([])
})

test('the CI page shows the configuration that the tests run', () => {
  const config = brokerConfig('rad:z3gq…')
  expect(read('docs/ci.md')).toContain(config.slice(config.indexOf('triggers:')))
})

test.each(['README.md', 'CONTRIBUTING.md', ...globSync('docs/*.md')])(
  '%s names only files and scripts that exist',
  (page) => {
    const prose = read(page).replace(/`[^`\n]+`/g, 'code')
    const links = [...prose.matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, path]) => join(dirname(page), path))
    const named = [...read(page).matchAll(/npm run ([\w:]+)/g)].map(([, name]) => name)
    expect(
      links.filter((path) => !existsSync(path)),
      'missing files',
    ).toEqual([])
    expect(
      named.filter((name) => !scripts[name]),
      'missing scripts',
    ).toEqual([])
  },
)

test('every script first installs the packages in another shell, so that it finds the pinned Node.js', () => {
  const others = Object.entries(scripts).filter(([name]) => name !== 'deps')
  expect(others.filter(([, line]) => !line.startsWith('npm run -s deps && '))).toEqual([])
})
