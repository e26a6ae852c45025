import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { hostOptions, pageOptions, writeTabIcons } from './bundles.ts'

async function buildHost(): Promise<string[]> {
  const { metafile } = await esbuild.build(hostOptions)
  return Object.keys(metafile.inputs)
}

async function buildPage(): Promise<string[]> {
  const built = await vite.build(pageOptions)
  const outputs = 'output' in built ? built.output : []
  return outputs.flatMap((output) => ('moduleIds' in output ? output.moduleIds : []))
}

/** The bundles hold other people's code, whose licences must go with it. */
function writeLicences(modules: readonly string[]): void {
  const packages = new Set(modules.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []))
  const notices = [...packages]
    .filter((folder) => existsSync(folder))
    .map((folder) => {
      const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as {
        name: string
        license?: string
      }
      const texts = readdirSync(folder)
        .filter((file) => /licen[cs]e/i.test(file))
        .map((file) => readFileSync(join(folder, file), 'utf8'))
      return [`${name} (${license ?? 'see below'})`, ...texts].join('\n\n')
    })
  writeFileSync('dist/third-party-licences.txt', [...new Set(notices)].sort().join(`\n\n${'-'.repeat(80)}\n\n`))
}

rmSync('dist', { recursive: true, force: true })
const modules = await Promise.all([buildHost(), buildPage()])
writeTabIcons()
writeLicences([...modules.flat(), 'node_modules/@vscode/codicons'])
