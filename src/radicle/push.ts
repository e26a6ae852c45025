import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { gitFailure, withoutSettings, type Git } from '../git/git'
import { asPushed } from '../model/cobs/pushed-text'
import { Failure, messageOf } from '../model/failure'
import { truncate } from '../model/text'
import { withTemporaryFolder } from '../system/files'
import type { Env } from '../system/runner'
import type { Profile } from './profile'
import { unexpectedOutput } from './rad'

export interface Pusher {
  /** A scratch repository: it is never shallow, and has none of the person's settings for pushing. */
  git: Git
  profile: Profile
  rid: string
  signing: Env
}

export function pushUrl(rid: string, nid: string): string {
  return `rad://${rid.replace('rad:', '')}/${nid}`
}

/**
 * Gives an environment in which no git runs a hook or a monitor, since those would inherit the passphrase. It takes
 * both ways: only variables outrank a repository's own settings, and only a file reaches the git that receives a push.
 */
export function withoutHooks<T>(use: (env: Env) => Promise<T>): Promise<T> {
  return withTemporaryFolder(async (folder) => {
    const file = join(folder, 'config')
    await writeFile(file, '[core]\nhooksPath = /dev/null\n[safe]\ndirectory = *\n')
    return use({
      ...withoutSettings,
      GIT_CONFIG_GLOBAL: file,
      GIT_CONFIG_COUNT: '2',
      ...{ GIT_CONFIG_KEY_0: 'core.hooksPath', GIT_CONFIG_VALUE_0: '/dev/null' },
      ...{ GIT_CONFIG_KEY_1: 'core.fsmonitor', GIT_CONFIG_VALUE_1: 'false' },
    })
  })
}

/**
 * Speaks git's protocol to the remote helper itself. `git push` would not call the helper for a ref that is in place,
 * and so could never finish a push that was cut off. It also quotes an option that holds an accent or a quotation mark,
 * which the helper does not undo.
 */
async function push(
  { git, profile, rid, signing }: Pusher,
  refspec: string,
  options: readonly string[],
): Promise<string> {
  const url = pushUrl(rid, profile.nid)
  const lines = [...['no-sync', ...options].map((option) => `option push-option ${option}`), `push ${refspec}`]
  const outcome = await withoutHooks((env) =>
    git.attempt(['remote-rad', url, url], {
      input: `${lines.join('\n')}\n\n`,
      env: { ...env, ...profile.rad.ownFirst, ...signing },
      timeoutMs: 300_000,
    }),
  )
  // What the helper reported as done before it failed would read as a success.
  const complaint = outcome.stderr.replace(/^✓.*\n?/gm, '')
  if (outcome.code !== 0) throw gitFailure({ ...outcome, stdout: Buffer.of(), stderr: complaint })
  const answer = outcome.stdout.toString()
  const refusal = /^error \S+ (.*)/ms.exec(answer)?.[1]
  if (refusal !== undefined) throw new Failure('rejected', truncate(refusal.trim(), 2000))
  if (!/^ok refs\//m.test(answer)) throw unexpectedOutput(answer)
  return outcome.stderr
}

function messageOption(text: string): string {
  return `patch.message=${asPushed(text)}`
}

export interface NewPatch {
  head: string
  base: string
  title: string
  asDraft: boolean
  /** Absent for the default branch. */
  targetBranch?: string | undefined
}

export function newPatchRef(targetBranch: string | undefined): string {
  return targetBranch === undefined ? 'refs/patches' : `refs/for/${targetBranch}`
}

export async function pushPatch(pusher: Pusher, patch: NewPatch): Promise<string> {
  const options = [messageOption(patch.title), `patch.base=${patch.base}`, ...(patch.asDraft ? ['patch.draft'] : [])]
  const { targetBranch } = patch
  // A helper that knows no targets refuses the option, where it would take `refs/for/` for any ref.
  if (targetBranch !== undefined) options.push(`patch.target=refs/heads/${targetBranch}`)
  const said = await push(pusher, `${patch.head}:${newPatchRef(undefined)}`, options).catch((cause: unknown) => {
    if (
      targetBranch === undefined ||
      !/option.*(not|un)\w* ?(support|known)|unknown.*option|support.*option/is.test(messageOf(cause))
    )
      throw cause
    throw new Failure(
      'rejected',
      'Your rad can open patches only for the default branch. Other branches need a rad later than 1.8.',
      {
        cause,
      },
    )
  })
  const id = /Patch ([0-9a-f]{40}) (?:opened|drafted)/.exec(said)?.[1]
  if (!id) throw unexpectedOutput(said)
  return id
}

export async function pushRevision(
  pusher: Pusher,
  patch: string,
  span: { base: string; head: string },
  note: string,
): Promise<void> {
  // Forced, for an amend or a rebase. Earlier revisions keep their commits.
  const options = [messageOption(note), `patch.base=${span.base}`]
  await push(pusher, `+${span.head}:refs/heads/patches/${patch}`, options)
}

export async function pushBranch(pusher: Pusher, commit: string, branch: string, force: boolean): Promise<void> {
  await push(pusher, `${force ? '+' : ''}${commit}:refs/heads/${branch}`, [])
}
