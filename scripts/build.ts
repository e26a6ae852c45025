import { rmSync, writeFileSync } from 'node:fs'
import * as esbuild from 'esbuild'
import * as vite from 'vite'
import { hostOptions, pageOptions, writeTabIcons } from './bundles.ts'
import { licenceNotices } from './licences.ts'

/** Gives the files that went into it. */
async function bundleHost(): Promise<string[]> {
  const { outputs } = (await esbuild.build({ ...hostOptions, metafile: true })).metafile
  const withFailure = Object.keys(outputs).filter((name) => outputs[name]?.inputs['src/model/failure.ts'])
  if (withFailure.length > 1)
    throw new Error(`${withFailure.join(' and ')} each have a class Failure. A lazy bundle must not import it.`)
  return Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs))
}

/** Gives the files that went into it. */
async function bundlePage(): Promise<string[]> {
  const built = await vite.build(pageOptions)
  const outputs = 'output' in built ? built.output : []
  return outputs.flatMap((output) => ('moduleIds' in output ? output.moduleIds : []))
}

rmSync('dist', { recursive: true, force: true })
const modules = [...(await bundleHost()), ...(await bundlePage())]
writeTabIcons()
writeFileSync('dist/third-party-licences.txt', licenceNotices([...modules, 'node_modules/@vscode/codicons']))
