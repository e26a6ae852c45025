import { execFileSync, spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import {
  closeSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { join } from 'node:path'
import { buildOnce, testRunFolder } from './test-run.ts'
import { radiclePath } from './toolchain/programs.ts'

/** Of the sandboxes that are open in this process. */
const takenSlots = new Set<number>()

/** A throwaway folder and the processes that work in it. */
export class Sandbox {
  // Not in the system's own temporary folder: a Radicle home holds a socket, whose path must stay short.
  readonly root = realpathSync(mkdtempSync(join(testRunFolder() ?? '/tmp', 'rad-')))
  /** Keeps the user's own Radicle home, ssh-agent and git settings out of reach. */
  readonly env: NodeJS.ProcessEnv
  private readonly cleanups: (() => unknown)[] = []
  /** Which set of templates it copies. Sandboxes that are open together differ in it, and so in all their ids. */
  private readonly slot: number | undefined

  /** With `copies`, its identities and repositories can have the ids of those in a sandbox that has been closed. */
  constructor({ copies = false } = {}) {
    if (copies) {
      let slot = 0
      while (takenSlots.has(slot)) slot++
      takenSlots.add((this.slot = slot))
      this.onClose(() => takenSlots.delete(slot))
    }
    const inherited = Object.entries(process.env).filter(([name]) => !/^(RAD_|GIT_|SSH_|VSCODE_)/.test(name))
    const gitConfig = join(this.root, 'gitconfig')
    writeFileSync(
      gitConfig,
      '[user]\nname = Sample\nemail = sample@example.com\n[init]\ndefaultBranch = main\n[core]\neditor = true\n',
    )
    this.env = {
      ...Object.fromEntries(inherited),
      PATH: radiclePath(),
      RAD_HOME: join(this.root, 'no-home'),
      GIT_CONFIG_GLOBAL: gitConfig,
      GIT_CONFIG_NOSYSTEM: '1',
    }
  }

  folder(...names: string[]): string {
    const path = join(this.root, ...names)
    mkdirSync(path, { recursive: true })
    return path
  }

  /** Fills these folders with `build`, or with a copy of what it built for the same `inputs` and git settings. */
  fill(folders: readonly string[], inputs: unknown, build: () => void): void {
    if (this.slot === undefined || folders.some((name) => existsSync(join(this.root, name)))) {
      build()
      return
    }
    const variables = Object.entries(this.env).filter(([name]) => /^(PATH$|GIT_(?!CONFIG_GLOBAL))/.test(name))
    const settings = readFileSync(join(this.root, 'gitconfig'), 'utf8')
    buildOnce([this.slot, folders, inputs, variables, settings], this.root, folders, build)
  }

  /** Starts a process that ends with the sandbox. Its output goes to `<name>.log`. */
  spawn(name: string, file: string, args: string[], env: NodeJS.ProcessEnv, cwd = this.root): ChildProcess {
    const log = openSync(join(this.root, `${name}.log`), 'a')
    const child = spawn(file, args, { env, cwd, detached: true, stdio: ['ignore', log, log] })
    closeSync(log)
    this.onClose(() => killGroup(child))
    return child
  }

  onClose(cleanup: () => unknown): void {
    this.cleanups.push(cleanup)
  }

  async close(): Promise<void> {
    for (const cleanup of this.cleanups.splice(0).reverse()) await cleanup()
    rmSync(this.root, { recursive: true, force: true, maxRetries: 10 })
  }
}

/** The process groups of a process and all that it started. The broker gives each adapter a group of its own. */
function groupsUnder(root: number): Set<number> {
  const listing = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,pgid='], { encoding: 'utf8' })
  const rows = listing.split('\n').map((row) => row.trim().split(/ +/).map(Number))
  const [pids, groups] = [new Set([root]), new Set([root])]
  for (const parent of pids) {
    for (const [pid = 0, , group = root] of rows.filter((row) => row[1] === parent)) {
      pids.add(pid)
      groups.add(group)
    }
  }
  return groups
}

export async function killGroup(child: ChildProcess): Promise<void> {
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return
  const exited = once(child, 'exit')
  for (const group of groupsUnder(child.pid)) {
    try {
      process.kill(-group, 'SIGKILL')
    } catch {
      // It has just ended by itself.
    }
  }
  await exited
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}
