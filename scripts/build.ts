import { rmSync, writeFileSync } from 'node:fs'
import * as vite from 'vite'
import { hostOptions, pageOptions, writeTabIcons } from './bundles.ts'
import { licenceNotices } from './licences.ts'

/** Gives the files that went into it. */
async function bundle(options: vite.InlineConfig): Promise<string[]> {
  const built = await vite.build(options)
  const outputs = 'output' in built ? built.output : []
  return outputs.flatMap((output) => ('moduleIds' in output ? output.moduleIds : []))
}

rmSync('dist', { recursive: true, force: true })
const modules = [...(await bundle(hostOptions)), ...(await bundle(pageOptions))]
writeTabIcons()
writeFileSync('dist/third-party-licences.txt', licenceNotices([...modules, 'node_modules/@vscode/codicons']))
