import { bringCommits } from '../git/branches'
import type { Git } from '../git/git'
import { checkPush, type PushFacts } from '../git/hooks'
import { Failure } from '../model/failure'
import { storageDir, type Profile } from '../radicle/profile'
import { publish, type NewProject } from '../radicle/project'
import { pushUrl, withoutHooks } from '../radicle/push'
import type { Repository } from '../state/repository'
import type { WorkingCopy } from '../state/working-copy'
import type { Env } from '../system/runner'

/** Where this identity's own copy of a ref stands in storage. */
export function ownRef({ storage, profile }: Repository, ref: string): Promise<string | undefined> {
  return storage.commitOf(`refs/namespaces/${profile.nid}/${ref}`)
}

/** Asks the working copy's pre-push hook about a push of a commit that `source` holds. */
export async function askPrePush(
  repository: Repository,
  copy: WorkingCopy,
  source: Git,
  { commit, to, from = commit }: Pick<PushFacts, 'commit' | 'to'> & { from?: string },
  signal?: AbortSignal,
): Promise<void> {
  const replaces = await ownRef(repository, to)
  const url = pushUrl(repository.rid, repository.profile.nid)
  const prepare = () => bringCommits(copy.git, source, replaces === undefined ? [commit] : [commit, replaces])
  await checkPush(copy.git, { remote: copy.remoteName, url, from, commit, to, replaces }, { prepare, signal })
}

/** Publishes a working copy whose default branch was at `commit` when the person was asked. */
export async function publishRepository(
  { rad }: Profile,
  copy: WorkingCopy,
  project: NewProject & { commit: string },
  { signing, signal }: { signing: Env; signal?: AbortSignal },
): Promise<void> {
  const { commit, defaultBranch } = project
  const ref = `refs/heads/${defaultBranch}`
  // The repository has no id yet, so the hook is given the storage that it goes into.
  const facts = { remote: 'rad', url: storageDir(rad.home, ''), from: ref, commit, to: ref, replaces: undefined }
  await checkPush(copy.git, facts, { signal })
  if ((await copy.git.commitOf(ref)) !== commit)
    throw new Failure('moved', `${defaultBranch} has moved since you were asked, so nothing was published.`)
  await withoutHooks((env) => publish(rad, copy.root, project, { env: { ...env, ...signing }, signal }))
}
