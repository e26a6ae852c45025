import { access, constants, readFile, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { Failure } from '../model/failure'
import { withTemporaryFolder } from '../system/files'
import type { RunOptions } from '../system/runner'
import type { Git } from './git'

// Hooks are run here, apart from the git that signs or pushes, so that none ever has the passphrase.

const hookTimeoutMs = 3_600_000

async function findHook(copy: Git, name: string): Promise<string | undefined> {
  const path = resolve(copy.dir, await copy.text(['rev-parse', '--git-path', `hooks/${name}`]))
  return access(path, constants.X_OK).then(
    () => path,
    () => undefined,
  )
}

async function run(copy: Git, name: string, command: readonly string[], options: RunOptions): Promise<void> {
  // Through an alias it gets git's environment, folder and shell. `git hook run` takes no input before git 2.40.
  const { code, stdout, stderr } = await copy
    .with({ 'alias.radicle-hook': '!:; exec' })
    .attempt(['radicle-hook', ...command], { ...options, timeoutMs: hookTimeoutMs })
  if (code === 0) return
  const said = `${stdout.toString()}${stderr}`.trim().slice(-2000)
  throw new Failure('rejected', `Your ${name} hook refused${said ? `: ${said}` : '.'}`)
}

/** Gives the message as the hook leaves it. */
export async function checkMessage(copy: Git, message: string, signal?: AbortSignal): Promise<string> {
  const hook = await findHook(copy, 'commit-msg')
  if (hook === undefined) return message
  return withTemporaryFolder(async (folder) => {
    const file = join(folder, 'COMMIT_EDITMSG')
    await writeFile(file, `${message}\n`)
    await run(copy, 'commit-msg', [hook, file], { signal })
    return readFile(file, 'utf8')
  })
}

/** Throws if the hook refuses, and gives whether there is one. `prepare` runs first, and only if there is. */
export async function askHook(
  copy: Git,
  name: string,
  args: readonly string[],
  { prepare, ...options }: Pick<RunOptions, 'input' | 'signal'> & { prepare?: (() => Promise<unknown>) | undefined },
): Promise<boolean> {
  const hook = await findHook(copy, name)
  if (hook === undefined) return false
  await prepare?.()
  await run(copy, name, [hook, ...args], options)
  return true
}

/** What git does after a rebase: notes are copied as the settings say, and the hook is told. Neither can stop it. */
export async function tellRewritten(copy: Git, pairs: readonly (readonly [old: string, made: string])[]) {
  const input = pairs.map(([old, made]) => (old === made ? '' : `${old} ${made}\n`)).join('')
  if (input === '') return
  await copy.attempt(['notes', 'copy', '--for-rewrite=rebase'], { input })
  await askHook(copy, 'post-rewrite', ['rebase'], { input }).catch(() => undefined)
}

export interface PushFacts {
  remote: string
  url: string
  /** The local ref, or the commit's id where it has none. */
  from: string
  commit: string
  to: string
  /** Undefined when the push makes the ref. */
  replaces: string | undefined
}

/** `prepare` runs first, and only if there is a hook: it is for bringing in the commits that the hook will read. */
export async function checkPush(
  copy: Git,
  { remote, url, from, commit, to, replaces = '0'.repeat(commit.length) }: PushFacts,
  { prepare, signal }: { prepare?: () => Promise<void>; signal?: AbortSignal | undefined } = {},
): Promise<void> {
  await askHook(copy, 'pre-push', [remote, url], { prepare, input: `${from} ${commit} ${to} ${replaces}\n`, signal })
}
