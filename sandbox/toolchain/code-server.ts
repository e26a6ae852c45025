import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { cache, runStep, type Manner } from './cache.ts'

/** `OLDEST_VSCODE` asks for the oldest that the manifest claims, 1.96, on the Node.js that it came with. */
const oldest = Boolean(process.env['OLDEST_VSCODE'])
const version = oldest ? '4.96.4' : '4.139.1'
const root = join(cache, `code-server-${version}`)
const server = join(root, 'node_modules', 'code-server')
const editor = join(server, 'lib', 'vscode')
const done = join(root, 'installed')

/** Node's npm package for this system, which has the headers too. */
const system = `${process.platform}-${process.arch}`
const nodePackage = system === 'darwin-arm64' ? `node-bin-${system}` : `node-${system}`
const nodeFolder = join(oldest ? root : dirname(dirname(process.execPath)), 'node_modules', nodePackage)

/** The entry script of code-server, which is VS Code served to a browser. */
export const codeServerEntry = join(server, 'out', 'node', 'entry.js')
/** The Node.js to run it with. */
export const codeServerNode = oldest ? join(nodeFolder, 'bin', 'node') : process.execPath

export const hasCodeServer = () => existsSync(done)

/** As locked, these two come from GitHub. Unlocked, npm takes them from the registry. */
function unlockOldPackages(): void {
  const file = join(editor, 'npm-shrinkwrap.json')
  const lock = JSON.parse(readFileSync(file, 'utf8')) as { packages: Record<string, unknown> }
  const kept = Object.entries(lock.packages).filter(([path]) => !/@vscode\/(proxy-agent|ripgrep)/.test(path))
  writeFileSync(file, JSON.stringify({ ...lock, packages: Object.fromEntries(kept) }))
}

export async function installCodeServer(manner: Manner = {}): Promise<void> {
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
  const packages = [`code-server@${version}`, ...(oldest ? [`${nodePackage}@20`] : [])]
  await runStep('npm', [...args, ...packages], { cwd: root, env, ...manner })
  if (oldest) unlockOldPackages()
  await runStep('npm', args, { cwd: editor, env, ...manner })
  await runStep('npm', args, { cwd: join(editor, 'extensions'), env, ...manner })

  const flags = `--silent --jobs max${existsSync(nodeFolder) ? ` --nodedir="${nodeFolder}"` : ''}`
  const compile = (builder: string, cwd: string) =>
    runStep('npm', ['exec', '--call', `${builder} ${flags}`], { cwd, env, ...manner })
  // Without this native module every output channel stays empty.
  await compile('node-gyp rebuild', join(editor, 'node_modules', '@vscode', 'spdlog'))
  // The oldest does not start without this one, and would fetch it from GitHub.
  if (oldest) await compile('node-pre-gyp rebuild', join(root, 'node_modules', 'argon2'))
  writeFileSync(done, '')
  console.log('code-server is installed.')
}
