import { gitFailure, type Git } from '../git/git'
import type { Env } from '../system/runner'
import type { Profile } from './profile'
import { unexpectedOutput } from './rad'

export interface Pusher {
  git: Git
  profile: Profile
  rid: string
  signing: Env
}

/** Pushes to the URL, not a remote, so that the remote's name and its push settings do not matter. */
async function push(
  { git, profile, rid, signing }: Pusher,
  refspec: string,
  options: readonly string[],
): Promise<string> {
  // Hooks inherit git's environment, and must not see the passphrase.
  const noHooks = signing['RAD_PASSPHRASE'] === undefined ? [] : ['-c', 'core.hooksPath=/dev/null']
  const flags = ['no-sync', ...options].map((option) => `--push-option=${option}`)
  const url = `rad://${rid.replace('rad:', '')}/${profile.nid}`
  const args = [...noHooks, 'push', '--no-follow-tags', '--recurse-submodules=no', ...flags, url, refspec]
  const outcome = await git.attempt(args, { env: { ...profile.rad.env, ...signing }, timeoutMs: 300_000 })
  if (outcome.code !== 0) throw gitFailure(outcome)
  return outcome.stderr
}

/** A push option holds only plain ASCII on one line. The real text is written afterwards, with `rad cob update`. */
function messageOption(text: string, fallback: string): string {
  return `patch.message=${/^\w[\w .,:;!?()/+-]{0,200}$/.test(text) ? text : fallback}`
}

export interface NewPatch {
  head: string
  base: string
  title: string
  asDraft: boolean
  /** Absent for the default branch. */
  targetBranch: string | undefined
}

export async function pushPatch(pusher: Pusher, patch: NewPatch): Promise<string> {
  const options = [
    messageOption(patch.title, 'New patch'),
    `patch.base=${patch.base}`,
    ...(patch.asDraft ? ['patch.draft'] : []),
  ]
  // In the ref's name, where a branch with accents survives.
  const target = patch.targetBranch === undefined ? 'refs/patches' : `refs/for/${patch.targetBranch}`
  const said = await push(pusher, `${patch.head}:${target}`, options)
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
  const options = [messageOption(note, 'New revision'), `patch.base=${span.base}`]
  await push(pusher, `+${span.head}:refs/heads/patches/${patch}`, options)
}

export async function pushBranch(pusher: Pusher, commit: string, branch: string): Promise<void> {
  await push(pusher, `${commit}:refs/heads/${branch}`, [])
}
