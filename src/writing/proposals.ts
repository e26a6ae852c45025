import type { Span } from '../compare/scratch'
import { bringCommits, track } from '../git/branches'
import type { CobRef } from '../model/cob'
import { Failure } from '../model/failure'
import { isActive, type Patch } from '../model/patch'
import { refuse, titleProblem } from '../model/validation'
import { pushPatch, pushRevision } from '../radicle/push'
import type { Repository } from '../state/repository'
import type { WorkingCopy } from '../state/working-copy'
import type { Publisher } from './publisher'

/** What a local branch adds to a branch of the repository. */
export async function spanOf(repository: Repository, copy: WorkingCopy, branch: string, target: string): Promise<Span> {
  const { git } = copy
  const [head, targetHead] = await Promise.all([git.commitOf(`refs/heads/${branch}`), repository.branchHead(target)])
  if (head === undefined) throw new Failure('not-found', `The branch ${branch} does not exist, or has no commit.`)
  if (!(await git.commitOf(targetHead))) await bringCommits(git, repository.storage, [targetHead])
  const base = await git.ask(['merge-base', targetHead, head])
  if (base === undefined) throw new Failure('invalid', `${branch} shares no history with ${target}.`)
  if (base === head)
    throw new Failure('invalid', `${branch} has no commit that ${target} lacks. Commit your changes first.`)
  return { base, head }
}

/** The branches that a patch can target: those that the delegates agree on. */
export async function targetBranches(repository: Repository): Promise<string[]> {
  const listing = await repository.storage.text(['for-each-ref', '--format=%(refname:lstrip=2)', 'refs/heads'])
  return [...new Set([repository.requireProject().defaultBranch, ...listing.split('\n').filter(Boolean)])]
}

export function newPatchOwner(repository: Repository, branch: string): CobRef {
  return repository.refOf({ kind: 'patch', id: branch })
}

/** Opens a patch from a branch, with the text of its draft. Gives the patch's id. */
export function openPatch(
  publisher: Publisher,
  repository: Repository,
  copy: WorkingCopy,
  branch: string,
): Promise<string | undefined> {
  const { rid, profile } = repository
  return publisher.withDraft(
    repository,
    newPatchOwner(repository, branch),
    { type: 'new' },
    async (turn, { content }) => {
      const { title = '', asDraft = false } = content
      refuse(titleProblem(title))
      const { defaultBranch } = repository.requireProject()
      const target = content.targetBranch ?? defaultBranch
      const span = await spanOf(repository, copy, branch, target)
      // A try that was cut off may have opened it already.
      const earlier = repository.patches.all.value.find(
        (patch) =>
          patch.author === profile.nid &&
          isActive(patch) &&
          patch.revisions[0].head === span.head &&
          repository.targetBranchOf(patch) === target,
      )
      const pusher = { git: copy.git, profile, rid, signing: turn.signing }
      const targetBranch = target === defaultBranch ? undefined : target
      const id = earlier?.id ?? (await pushPatch(pusher, { ...span, title, asDraft, targetBranch }))
      await publisher.setText(turn, repository.refOf({ kind: 'patch', id }), id, { ...content, original: undefined })
      // The default branch goes on tracking the default branch.
      if (branch !== defaultBranch) await track(copy.git, branch, copy.remoteName, `patches/${id}`, span.head)
      await copy.refresh()
      return id
    },
  )
}

/** Adds the branch as a new revision, with the note in its draft. Gives the revision's id. */
export function revisePatch(
  publisher: Publisher,
  repository: Repository,
  copy: WorkingCopy,
  patch: Patch,
  branch: string,
): Promise<string | undefined> {
  const { rid, profile } = repository
  const ref = repository.refOf(patch)
  return publisher.withDraft(repository, ref, { type: 'revision', branch }, async (turn, draft) => {
    const span = await spanOf(repository, copy, branch, repository.targetBranchOf(patch))
    const find = async () => {
      await turn.current(ref)
      return repository
        .require({ kind: 'patch', id: patch.id })
        .revisions.find(({ base, head }) => base === span.base && head === span.head)
    }
    const existing = await find()
    // `opened` marks a try that may have pushed it and been cut off before the note was written.
    if (existing && (draft.opened !== span.head || existing.id === patch.id)) {
      throw new Failure('invalid', 'These commits are a revision of the patch already.')
    }
    await publisher.noteOpened(draft, span.head)
    if (!existing)
      await pushRevision({ git: copy.git, profile, rid, signing: turn.signing }, patch.id, span, draft.content.text)
    const revision = await find()
    if (!revision) throw new Failure('rejected', 'The push ended well, but the patch has no new revision.')
    await publisher.setText(turn, ref, revision.id, { ...draft.content, original: undefined })
    if (branch !== repository.requireProject().defaultBranch)
      await track(copy.git, branch, copy.remoteName, `patches/${patch.id}`, span.head)
    return revision.id
  })
}
