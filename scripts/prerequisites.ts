import { spawnSync } from 'node:child_process'
import { hasCodeServer } from '../sandbox/toolchain/code-server.ts'
import { missingPrograms, onPath, type Program } from '../sandbox/toolchain/programs.ts'

/** The oldest that builds every one of Radicle's crates. */
const oldestRust = '1.90'

/** For each tool, its package under each package manager, where that is not its own name. */
const packages = {
  git: {},
  cc: { 'apt-get': 'build-essential', dnf: 'gcc', pacman: 'base-devel', apk: 'build-base' },
  'c++': { 'apt-get': 'build-essential', dnf: 'gcc-c++', pacman: 'base-devel', apk: 'build-base' },
  make: { 'apt-get': 'build-essential', pacman: 'base-devel', apk: 'build-base' },
  python3: { pacman: 'python' },
} satisfies Record<string, Record<string, string>>

const titles: Record<string, string> = { cc: 'a C compiler', 'c++': 'a C++ compiler' }
const installCommands = { 'apt-get': 'apt-get install', dnf: 'dnf install', pacman: 'pacman -S', apk: 'apk add' }

type Tool = keyof typeof packages

export interface Needs {
  /** Radicle's programs are to be built. */
  rust: boolean
  /** code-server is to be installed, which compiles one module. */
  codeServer: boolean
}

export interface Machine {
  platform: string
  env: NodeJS.ProcessEnv
}

/** Runs it, since rustup and macOS leave stand-ins on the PATH for what is not installed. */
function versionOf(tool: string, { env }: Machine): string | undefined {
  const { status, stdout } = spawnSync(tool, ['--version'], { env, encoding: 'utf8' })
  return status === 0 ? stdout : undefined
}

function installCommand(tools: Tool[], { platform, env }: Machine): string {
  if (platform === 'darwin') return 'xcode-select --install'
  const known = Object.entries(installCommands).find(([name]) => onPath(name, env['PATH']))
  const [manager, command] = known ?? ['apt-get', installCommands['apt-get']]
  const names = new Set(tools.map((tool) => (packages[tool] as Record<string, string>)[manager] ?? tool))
  return `sudo ${command} ${[...names].join(' ')}${known ? '' : '   # on Debian; yours may differ'}`
}

function rustProblem(machine: Machine): string | undefined {
  const version = /\d+\.\d+/.exec(versionOf('cargo', machine) ?? '')?.[0]
  if (version && version.localeCompare(oldestRust, 'en', { numeric: true }) >= 0) return undefined
  const command = onPath('rustup', machine.env['PATH'])
    ? 'rustup update stable && rustup default stable'
    : "curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh"
  return `Missing: Rust ${oldestRust} or later${version ? ` (this is ${version})` : ''}. To install:\n  ${command}`
}

/** What the machine lacks, each with the command that installs it. */
export function missingPrerequisites(needs: Needs, machine: Machine = process): string[] {
  const wanted: Tool[] = ['git']
  if (needs.rust) wanted.push('cc')
  if (needs.codeServer) wanted.push('c++', 'make', 'python3')
  const tools = wanted.filter((tool) => versionOf(tool, machine) === undefined)
  const names = tools.map((tool) => titles[tool] ?? tool).join(', ')
  return [
    needs.rust ? rustProblem(machine) : undefined,
    tools.length > 0 ? `Missing: ${names}. To install:\n  ${installCommand(tools, machine)}` : undefined,
  ].filter((problem) => problem !== undefined)
}

/** Ends the process if building these would fail for want of a tool. */
export function checkPrerequisites(programs: readonly Program[], { editor = false, release = false } = {}): void {
  const problems = missingPrerequisites({
    rust: missingPrograms(programs, release ? 'release' : 'quick').length > 0,
    codeServer: editor && !hasCodeServer(),
  })
  if (problems.length === 0) return
  console.error(problems.join('\n\n'))
  process.exit(1)
}
