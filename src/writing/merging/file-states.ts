import { doubtAbout } from '../../compare/answers'
import { isAmong, type ConflictedFile } from '../../compare/conflicted-files'
import type { Git } from '../../git/git'
import { readIndex } from '../../git/index-entries'
import { splitNames } from '../../git/names'
import type { FileVersion } from '../../model/changes/change'
import { isEditable } from '../../model/merging/conflicts'
import type { ConflictFileView } from '../../protocol/conflicts'
import type { OpenRecord } from '../../saved/resolving'
import { hashOf } from '../../system/files'

export interface OpenConflict extends Omit<OpenRecord, 'conflicted'> {
  worktree: Git
  conflicted: ConflictedFile[]
}

export interface FileState extends Pick<ConflictFileView, 'state' | 'doubt' | 'kept'> {
  file: ConflictedFile
  /** What the index holds at its places. */
  result: FileVersion[]
}

export function fingerprint(versions: readonly FileVersion[]): string {
  return hashOf(versions.map(({ path, mode, blob }) => `${mode} ${blob} ${path}`).sort())
}

/** Whether a result is certainly the person's answer. Staging a file does not make it one: that is one key for all. */
export async function judge(open: OpenConflict, file: ConflictedFile, result: FileVersion[]): Promise<FileState> {
  const found = fingerprint(result)
  const kept = (['ours', 'theirs'] as const).find((side) => fingerprint(file[side]) === found)
  if (new Map(open.confirmed).get(file.path) === found) return { file, result, kept, state: 'resolved' }
  // git left the file under a name that it made up.
  if (file.kind.type === 'types' && result.some(({ path }) => !isAmong(path, [file.path])))
    return { file, result, state: 'open' }
  const [version] = result
  const doubt =
    isEditable(file.kind) && version && file.stages.length > 0
      ? await doubtAbout(open.worktree, file, version.blob, open.theirs)
      : ({ type: 'unclear' } as const)
  if (!doubt) return { file, result, kept, state: 'resolved' }
  return { file, result, doubt, state: doubt.type === 'unclear' ? 'staged' : 'open' }
}

/** The one rule for which files of a conflict are resolved. */
export async function statesOf(open: OpenConflict): Promise<FileState[]> {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=no', '--ignore-submodules=all']
  const [index, status] = await Promise.all([
    readIndex(open.worktree, '--stage'),
    open.worktree.bytes(['status', ...flags]),
  ])
  const edited = splitNames(status).flatMap((row) => (row[1] === ' ' ? [] : row.slice(3)))
  const stateOf = async (file: ConflictedFile): Promise<FileState> => {
    const result = index.filter(({ path }) => isAmong(path, file.places))
    if (result.some(({ stage }) => stage > 0)) return { file, result: [], state: 'open' }
    const state = await judge(open, file, result)
    const isEdited = state.state === 'resolved' && edited.some((path) => isAmong(path, file.places))
    return isEdited ? { file, result, state: 'staged', doubt: { type: 'unclear' } } : state
  }
  const states: FileState[] = []
  for (const file of open.conflicted) states.push(await stateOf(file))
  return states
}
