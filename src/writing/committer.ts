import { readFile, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Replayed } from '../compare/replay'
import { extraHeadersOf, signAgain, withHeaders } from '../git/commit-headers'
import type { Git } from '../git/git'
import type { Author } from '../git/series'
import { keyFile } from '../radicle/profile'
import { withTemporaryFolder } from '../system/files'
import type { Env } from '../system/runner'

export interface NewCommit {
  tree: string
  parents: readonly string[]
  message: string
  /** The person, where absent. */
  author?: (Omit<Author, 'date'> & { date?: string }) | undefined
  /** The commit that it is made from, whose headers it keeps, such as `change-id`. */
  replaces?: string | undefined
}

export type Commit = (commit: NewCommit) => Promise<string>

export interface Committer {
  /** The working copy, whose settings say who commits and whether they sign. */
  copy: Git
  /** Where the commits go. */
  scratch: Git
  radHome: string
  /** As a function, it is asked only if commits are signed with the Radicle key. */
  signing: Env | (() => Promise<Env>)
  signal?: AbortSignal | undefined
}

/** Time to type a PIN or touch a key. */
const signingTimeoutMs = 300_000

async function signsWithRadicleKey({ copy, radHome }: Committer): Promise<boolean> {
  if ((await copy.ask(['config', '--get', 'gpg.format'])) !== 'ssh') return false
  const key = (await copy.ask(['config', '--type=path', '--get', 'user.signingKey'])) ?? ''
  const [, publicKey = ' '] = (await readFile(`${keyFile(radHome)}.pub`, 'utf8')).trim().split(' ')
  return key.includes(publicKey) || resolve(copy.dir, key).replace(/\.pub$/, '') === keyFile(radHome)
}

/** Lets `use` make commits as the person's own git would, signed if it would sign, touching nothing of theirs. */
export async function withCommitter<T>(committer: Committer, use: (commit: Commit) => Promise<T>): Promise<T> {
  const { copy, scratch, radHome, signing, signal } = committer
  const signs = (await copy.ask(['config', '--type=bool', '--get', 'commit.gpgSign'])) === 'true'
  const through =
    (git: Git, env: Env = {}): Commit =>
    async ({ tree, parents, message, author, replaces }) => {
      const headers = replaces === undefined ? '' : await extraHeadersOf(scratch, replaces)
      const options = { timeoutMs: signingTimeoutMs, signal }
      const flags = [signs && headers === '' ? '-S' : '--no-gpg-sign', ...parents.flatMap((id) => ['-p', id])]
      const made = await git.text(['commit-tree', ...flags, tree], {
        ...options,
        input: message,
        env: author && {
          GIT_AUTHOR_NAME: author.name,
          GIT_AUTHOR_EMAIL: author.email,
          GIT_AUTHOR_DATE: author.date && `@${author.date}`,
        },
      })
      if (headers === '') return made
      const unsigned = await withHeaders(scratch, made, headers)
      return signs ? signAgain(git, scratch, unsigned, { ...options, env }) : unsigned
    }
  const git = copy.with({ 'i18n.commitEncoding': 'UTF-8' }, { GIT_OBJECT_DIRECTORY: join(scratch.dir, 'objects') })
  if (!signs || !(await signsWithRadicleKey(committer))) return use(through(git))
  // `rad init --setup-signing` names the public key, which works only through ssh-agent. `commit-tree` runs no hook.
  return withTemporaryFolder(async (folder) => {
    const askPass = join(folder, 'passphrase.sh')
    await writeFile(askPass, `#!/bin/sh\nprintf '%s\\n' "$RAD_PASSPHRASE"\n`, { mode: 0o700 })
    const settings = { 'user.signingKey': keyFile(radHome), 'gpg.ssh.program': 'ssh-keygen' }
    const unlocked = typeof signing === 'function' ? await signing() : signing
    const env = { ...unlocked, SSH_ASKPASS: askPass, SSH_ASKPASS_REQUIRE: 'force' }
    return use(through(git.with(settings, env), env))
  }, scratch.dir)
}

/** Makes a replay's commits, each with its own author, date, message and headers. Gives the new id by the old. */
export async function commitReplay(
  commit: Commit,
  steps: readonly Replayed[],
  onto: string,
): Promise<Map<string, string>> {
  const made = new Map<string, string>()
  let tip = onto
  for (const { commit: old, tree, message } of steps) {
    const stays = old.parents[0] === tip && old.tree === tree && old.message === message
    tip = stays ? old.id : await commit({ tree, parents: [tip], message, author: old.author, replaces: old.id })
    made.set(old.id, tip)
  }
  return made
}
