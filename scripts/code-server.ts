import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { cache, runStep } from './cache.ts'

const version = '4.139.1'
const root = join(cache, `code-server-${version}`)
const server = join(root, 'node_modules', 'code-server')
const done = join(root, 'installed')

/** The entry script of code-server, which is VS Code served to a browser. */
export const codeServerEntry = join(server, 'out', 'node', 'entry.js')

export const hasCodeServer = () => existsSync(done)

export async function installCodeServer(): Promise<void> {
  if (hasCodeServer()) return
  console.log(`Installing code-server ${version} into ${root} (800 MB, once).`)
  rmSync(root, { recursive: true, force: true })
  mkdirSync(root, { recursive: true })
  writeFileSync(join(root, 'package.json'), '{"private":true}')
  // npm passes its own settings to scripts as variables, and they describe this project.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(local_prefix|allow_scripts)$/i.test(name)),
  )
  const args = ['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']
  await runStep('npm', [...args, `code-server@${version}`], { cwd: root, env })
  await runStep('npm', args, { cwd: join(server, 'lib', 'vscode'), env })
  await runStep('npm', args, { cwd: join(server, 'lib', 'vscode', 'extensions'), env })
  // Without this native module every output channel stays empty. Node's npm package has the headers.
  const headers = join(dirname(process.execPath), '..', 'node_modules', `node-${process.platform}-${process.arch}`)
  const build = `node-gyp rebuild --silent --jobs max${existsSync(headers) ? ` --nodedir="${headers}"` : ''}`
  await runStep('npm', ['exec', '--call', build], { cwd: join(server, 'lib/vscode/node_modules/@vscode/spdlog'), env })
  writeFileSync(done, '')
  console.log('code-server is installed.')
}
