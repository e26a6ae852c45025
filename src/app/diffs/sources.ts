import type { Spot } from '../../compare/comment-tracking'
import type { FileAddress } from '../../git/file-address'
import { commitMessagePath, type Side } from '../../model/cobs/discussion'
import type { Patch, Revision } from '../../model/cobs/patch'
import type { Repository } from '../../state/repository'

/** Where the files of one side of a diff come from. */
export type Source = Omit<FileAddress, 'path' | 'blob' | 'mode'>

/** Which of a patch's changes a diff shows: a revision or one `commit` of it, whole or `since` an earlier revision. */
export type Part = NonNullable<FileAddress['part']>

/** The two sides of a diff. */
export interface Comparison {
  title: string
  old: Source
  new: Source
  /** The root of a working copy that has the new side checked out. Its files then stand for that side. */
  working?: string | undefined
  /** The files that open as text even if the editor has a view of its own for them, in which no thread would show. */
  asText?: ReadonlySet<string>
}

/** The diff that has a spot: the whole revision's, or else that of the spot's commit. */
export function partHolding({ id, base, head }: Revision, { commit, path }: Spot): Part {
  const isWhole = [base, head].includes(commit) && path !== commitMessagePath
  return { revision: id, commit: isWhole ? undefined : commit }
}

export function commitSource(repository: Repository, commit: string): Source {
  return { dir: repository.storage.dir, rid: repository.rid, commit }
}

/** A commit of a revision. Only its base is the old side; every later commit is the author's work. */
export function revisionSource(repository: Repository, patch: Patch, revision: Revision, commit: string): Source {
  const side: Side = commit === revision.base ? 'old' : 'new'
  return { ...commitSource(repository, commit), patch: { id: patch.id, revision: revision.id, side } }
}
