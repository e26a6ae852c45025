import { rmSync, writeFileSync } from 'node:fs'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { hostOptions, pageOptions, writeTabIcons } from './bundles.ts'
import { licenceNotices } from './licences.ts'

async function buildHost(): Promise<string[]> {
  const { metafile } = await esbuild.build(hostOptions)
  return Object.keys(metafile.inputs)
}

async function buildPage(): Promise<string[]> {
  const built = await vite.build(pageOptions)
  const outputs = 'output' in built ? built.output : []
  return outputs.flatMap((output) => ('moduleIds' in output ? output.moduleIds : []))
}

rmSync('dist', { recursive: true, force: true })
const modules = await Promise.all([buildHost(), buildPage()])
writeTabIcons()
writeFileSync('dist/third-party-licences.txt', licenceNotices([...modules.flat(), 'node_modules/@vscode/codicons']))
