import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

/** The file in `licences/` for each package that is published without its licence's text. */
const supplied: Record<string, string> = {
  '@microsoft/fast-element': 'fast.txt',
  '@microsoft/fast-foundation': 'fast.txt',
  '@microsoft/fast-web-utilities': 'fast.txt',
  '@xterm/headless': 'xterm.txt',
}

function noticeOf(folder: string): string {
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
    name: string
    license?: string
  }
  const files = readdirSync(folder, { withFileTypes: true })
    .filter((file) => file.isFile() && /licen[cs]e|^copying|^notice/i.test(file.name))
    .map((file) => join(folder, file.name))
  if (supplied[name]) files.push(join(import.meta.dirname, 'licences', supplied[name]))
  if (files.length === 0)
    throw new Error(`${name} is bundled, and comes with no licence text. Supply one in scripts/licences.ts.`)
  return [`${name} (${license ?? 'see below'})`, ...files.map((file) => readFileSync(file, 'utf8'))].join('\n\n')
}

/** The licences of the packages that these bundled files come from. */
export function licenceNotices(modules: readonly string[]): string {
  const folders = modules.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [])
  const notices = [...new Set(folders)].filter((folder) => existsSync(folder)).map(noticeOf)
  return [...new Set(notices)].sort().join(`\n\n${'='.repeat(80)}\n\n`)
}
