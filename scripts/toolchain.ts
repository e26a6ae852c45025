import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import { chromium } from '@playwright/test'

const cache =
  process.env['RADICLE_PATCHES_CACHE'] ??
  join(process.env['XDG_CACHE_HOME'] ?? join(homedir(), '.cache'), 'radicle-patches')

const crates = {
  rad: 'radicle-cli@0.23.0',
  'git-remote-rad': 'radicle-remote-helper@0.18.1',
  'radicle-node': 'radicle-node@0.21.1',
  'rad-job': 'radicle-job@0.6.0',
  cib: 'radicle-ci-broker@0.32.1',
  'rad-ci': 'rad-ci@0.11.0',
}
const codeServerVersion = '4.139.1'

export function onPath(name: string): string | undefined {
  const folders = (process.env['PATH'] ?? '').split(delimiter)
  return folders.map((folder) => join(folder, name)).find((file) => existsSync(file))
}

function install(file: string, args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  execFileSync(file, args, { stdio: 'inherit', ...options })
}

/** The path of one of Radicle's programs: from PATH, else built once into the cache. */
export function radicleProgram(name: keyof typeof crates): string {
  const root = join(cache, 'radicle')
  const found = onPath(name) ?? join(root, 'bin', name)
  if (existsSync(found)) return found
  if (!onPath('cargo')) {
    throw new Error(`${name} is not on PATH, and building it needs Rust. Install Rust from https://rustup.rs.`)
  }
  console.log(`Building ${crates[name]} into ${root}. All of Radicle takes up to 20 minutes, once.`)
  install('cargo', ['install', '--locked', '--root', root, crates[name]], {
    env: { ...process.env, CARGO_TARGET_DIR: join(cache, 'cargo-target') },
  })
  return found
}

/** A PATH that holds every Radicle program. */
export function radiclePath(): string {
  const names = Object.keys(crates) as (keyof typeof crates)[]
  const folders = new Set(names.map((name) => dirname(radicleProgram(name))))
  return [...folders, process.env['PATH']].join(delimiter)
}

/** The entry script of code-server, which is VS Code served to a browser. */
export function codeServerEntry(): string {
  const root = join(cache, `code-server-${codeServerVersion}`)
  const server = join(root, 'node_modules', 'code-server')
  const done = join(root, 'installed')
  if (!existsSync(done)) {
    console.log(`Installing code-server ${codeServerVersion} into ${root} (800 MB, once).`)
    rmSync(root, { recursive: true, force: true })
    mkdirSync(root, { recursive: true })
    writeFileSync(join(root, 'package.json'), '{"private":true}')
    // npm passes its own settings to scripts as variables, and they describe this project.
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([name]) => !/^npm_config_(local_prefix|allow_scripts)$/i.test(name)),
    )
    const args = ['install', '--omit=dev', '--ignore-scripts', '--loglevel=error']
    install('npm', [...args, `code-server@${codeServerVersion}`], { cwd: root, env })
    install('npm', args, { cwd: join(server, 'lib', 'vscode'), env })
    install('npm', args, { cwd: join(server, 'lib', 'vscode', 'extensions'), env })
    // Without this native module every output channel stays empty. Node's npm package has the headers.
    const headers = join(dirname(process.execPath), '..', 'node_modules', `node-${process.platform}-${process.arch}`)
    const build = [
      'exec',
      '--call',
      `node-gyp rebuild --silent --jobs max${existsSync(headers) ? ` --nodedir="${headers}"` : ''}`,
    ]
    install('npm', build, { cwd: join(server, 'lib/vscode/node_modules/@vscode/spdlog'), env })
    writeFileSync(done, '')
  }
  return join(server, 'out', 'node', 'entry.js')
}

function findBrowser(): string | undefined {
  const system = ['chromium', 'chromium-browser', 'google-chrome'].map(onPath)
  return [process.env['CHROMIUM'], ...system, chromium.executablePath()].find((file) => file && existsSync(file))
}

export function browserPath(): string {
  if (!findBrowser()) {
    console.log('Installing Chromium.')
    if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
      install('apt-get', ['update'])
      install('apt-get', ['install', '-y', '--no-install-recommends', 'chromium', 'fonts-noto-color-emoji'])
    } else {
      install('npx', ['playwright', 'install', 'chromium'])
    }
  }
  const browser = findBrowser()
  if (!browser) throw new Error('No Chromium was found. Install one, or set CHROMIUM to its path.')
  return browser
}

export const browserFlags = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
]
