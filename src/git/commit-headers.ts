import { existsSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { withTemporaryFolder } from '../system/files'
import type { RunOptions } from '../system/runner'
import { Git } from './git'
import { writeObject } from './loose'

// Tools such as Jujutsu know a commit again by a header of their own. `git commit-tree` cannot write one.

/** Those that describe the old commit alone, or sign it. */
const notCarried = /^(tree|parent|author|committer|encoding|mergetag|gpgsig\S*) /

async function partsOf(git: Git, commit: string): Promise<{ headers: string; rest: string }> {
  const text = (await git.bytes(['cat-file', 'commit', commit])).toString('latin1')
  const end = text.includes('\n\n') ? text.indexOf('\n\n') : text.trimEnd().length
  return { headers: text.slice(0, end), rest: text.slice(end) }
}

/** The headers that outlive a rebase, byte for byte, each after a line break. */
export async function extraHeadersOf(git: Git, commit: string): Promise<string> {
  const { headers } = await partsOf(git, commit)
  return headers
    .split(/\n(?! )/)
    .flatMap((header) => (notCarried.test(header) ? [] : `\n${header}`))
    .join('')
}

export async function withHeaders(scratch: Git, commit: string, extra: string): Promise<string> {
  const { headers, rest } = await partsOf(scratch, commit)
  return writeObject(scratch, 'commit', Buffer.from(`${headers}${extra}${rest}`, 'latin1'))
}

/**
 * Signs a commit as `person` would, and keeps its headers. Only `git commit --amend` does both, so that runs in an empty
 * repository of our own, with the person's settings for signing and no hook.
 */
export async function signAgain(person: Git, scratch: Git, commit: string, options: RunOptions): Promise<string> {
  const rows = (await person.ask(['config', '-z', '--get-regexp', '^(gpg\\..*|user\\.signingkey)$'])) ?? ''
  const settings: Record<string, string> = {
    'core.hooksPath': '/dev/null',
    'gc.auto': '0',
    'maintenance.auto': 'false',
  }
  for (const [key = '', value = ''] of rows.split('\0').map((row) => row.split('\n'))) {
    const isPath = /(signingkey|program)$/.test(key) && value !== '' && existsSync(resolve(person.dir, value))
    if (key !== '')
      settings[key] = isPath && (key === 'user.signingkey' || value.includes('/')) ? resolve(person.dir, value) : value
  }
  const [, name, email] = /^(.*) <(.*)> /.exec(await person.text(['var', 'GIT_COMMITTER_IDENT'])) ?? []
  return withTemporaryFolder(async (folder) => {
    await mkdir(join(folder, '.git', 'refs'), { recursive: true })
    await writeFile(join(folder, '.git', 'HEAD'), `${commit}\n`)
    const git = Git.inOwnWorktree(scratch.runner, folder).with(settings, {
      GIT_OBJECT_DIRECTORY: join(scratch.dir, 'objects'),
      GIT_COMMITTER_NAME: name,
      GIT_COMMITTER_EMAIL: email,
    })
    const asItIs = ['--only', '--no-edit', '--allow-empty', '--allow-empty-message', '--cleanup=verbatim']
    await git.text(['commit', '--quiet', '--amend', '-S', ...asItIs], options)
    return git.text(['rev-parse', 'HEAD'])
  })
}
