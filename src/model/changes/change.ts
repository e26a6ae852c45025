import type { Side } from '../cobs/discussion'

/** One side of a changed file. */
export interface FileVersion {
  path: string
  blob: string
  mode: string
}

export interface ChangedFile {
  status: 'added' | 'deleted' | 'modified' | 'renamed' | 'copied'
  /** The new path, or the old one of a deleted file. */
  path: string
  old?: FileVersion | undefined
  new?: FileVersion | undefined
  /** Lines added and removed; absent where git does not count them. */
  counts?: { added: number; removed: number } | undefined
  binary: boolean
  onlyLineEnds: boolean
  /** A lock file, or one that `.gitattributes` marks. Only `inReadingOrder` tells. */
  generated?: boolean
  /** Whether the commit holds only a pointer to it, for Git LFS. */
  lfs?: boolean
}

export interface CommitSummary {
  id: string
  parents: readonly string[]
  subject: string
  body: string
  author: string
  at: number
}

export const submoduleMode = '160000'
const symlinkMode = '120000'
/** Marks a version that is a commit's message, shown as a file. Its `blob` is the commit. */
export const messageMode = 'message'
const messagePath = 'Commit message'

/** A commit's message as a changed file: added, or compared with the message of the commit that it replaces. */
export function messageChange(commit: string, earlier?: string): ChangedFile {
  const version = (blob: string) => ({ path: messagePath, blob, mode: messageMode })
  return {
    status: earlier === undefined ? 'added' : 'modified',
    path: messagePath,
    old: earlier === undefined ? undefined : version(earlier),
    new: version(commit),
    binary: false,
    onlyLineEnds: false,
  }
}

export function isPlainFile({ mode }: FileVersion): boolean {
  return mode.startsWith('100')
}

export function isImage(path: string): boolean {
  return /\.(png|jpe?g|gif|webp|bmp|ico|avif)$/i.test(path)
}

export function describeChange(file: ChangedFile): string[] {
  const { old: before, new: after, counts } = file
  const mode = (after ?? before)?.mode
  const moved = before && after && before.path !== after.path
  return [
    moved && `${file.status === 'copied' ? 'copy of ' : ''}${before.path} → ${after.path}`,
    before && after && before.mode !== after.mode && `mode ${before.mode} → ${after.mode}`,
    before?.blob === after?.blob && 'content unchanged',
    file.generated === true && 'generated',
    mode === submoduleMode && 'submodule',
    mode === symlinkMode && 'symbolic link',
    file.lfs === true && 'Git LFS',
    file.binary && (isImage(file.path) ? 'image' : 'binary'),
    file.onlyLineEnds && 'line ends changed',
    !file.onlyLineEnds && counts && counts.added + counts.removed > 0 && `+${counts.added} −${counts.removed}`,
  ].filter((note) => typeof note === 'string')
}

/** Tools disagree on which path of a renamed file a comment names, so either finds it. */
export function findChange(files: readonly ChangedFile[], path: string, side: Side): ChangedFile | undefined {
  const exact = files.find((file) => file[side]?.path === path && (side === 'new' || file.status !== 'copied'))
  return exact ?? files.find((file) => file.path === path)
}

/** Whether a path from a peer, joined to a working copy's root, stays among that copy's own files. */
export function isSafePath(path: string): boolean {
  return path.split(/[/\\]/).every((part) => !/^(|\.|\.\.|\.git)$/i.test(part) && !part.includes('\0'))
}

/** The order in which files are listed: those at the root first. */
export function byPath(a: string, b: string): number {
  return Number(a.includes('/')) - Number(b.includes('/')) || (a < b ? -1 : Number(a > b))
}
