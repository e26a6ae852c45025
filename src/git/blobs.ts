import { messageMode, submoduleMode, type FileVersion } from '../model/changes/change'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import { limits, megabytes } from '../model/limits'
import { splitLines } from '../model/text'
import type { Git } from './git'
import { lfsPointer, readLfsContent, type LfsStores } from './lfs'
import { splitNames } from './names'
import { readObject } from './objects'

export async function readBlob(git: Git, id: string, maxBytes: number): Promise<Buffer> {
  const object = await readObject(git, id, maxBytes)
  if (object?.type !== 'blob') throw new Failure('not-found', `The file ${shortId(id)} is not in storage.`)
  if (!object.data) {
    throw new Failure('too-large', `This file is ${megabytes(object.size)}, over the limit of ${megabytes(maxBytes)}.`)
  }
  return object.data
}

/** A commit's author and message, as the text of a file. */
function commitMessage(git: Git, commit: string): Promise<Buffer> {
  const flags = ['--no-show-signature', '--max-count=1', '--encoding=UTF-8', '--pretty=format:Author: %an <%ae>%n%n%B']
  return git.bytes(['log', ...flags, commit, '--'])
}

export async function readVersion(git: Git, { blob, mode }: Omit<FileVersion, 'path'>): Promise<Buffer> {
  if (mode === messageMode) return commitMessage(git, blob)
  return mode === submoduleMode ? Buffer.from(`Subproject commit ${blob}\n`) : readBlob(git, blob, limits.diffFileBytes)
}

/**
 * A version as a diff shows it. For a file in Git LFS that is its content, if one of the working copies has it; else
 * its pointer, which keeps its line numbers, and a word on why.
 */
export async function readShownVersion(
  git: Git,
  version: Omit<FileVersion, 'path'>,
  copies: LfsStores,
): Promise<Buffer> {
  const bytes = await readVersion(git, version)
  const pointer = lfsPointer(bytes)
  if (!pointer) return bytes
  const isTooLarge = pointer.size > limits.diffFileBytes
  const content = isTooLarge ? undefined : await readLfsContent(pointer, copies)
  const why = isTooLarge ? `is over the limit of ${megabytes(limits.diffFileBytes)}` : 'is not on this machine'
  return content ?? Buffer.concat([bytes, Buffer.from(`\nThis file is stored with Git LFS, and its content ${why}.\n`)])
}

export function utf16Encoding(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le'
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'utf-16be' : undefined
}

/** Numbered as the editor numbers them. Text that is not Unicode is read byte for byte, so no two lines merge. */
export function decodeLines(bytes: Buffer): string[] {
  try {
    return splitLines(new TextDecoder(utf16Encoding(bytes), { fatal: true }).decode(bytes))
  } catch {
    return splitLines(bytes.toString('latin1'))
  }
}

/** The files of a commit; all of them, or the one at `path`. */
export async function listFiles(git: Git, commit: string, path?: string): Promise<FileVersion[]> {
  const only = path === undefined ? [] : ['--', path]
  const output = await git.bytes(['--literal-pathspecs', 'ls-tree', '-r', '-z', '--full-tree', commit, ...only])
  return splitNames(output)
    .map((row) => {
      const [mode = '', , blob = ''] = row.slice(0, row.indexOf('\t')).split(' ')
      return { mode, blob, path: row.slice(row.indexOf('\t') + 1) }
    })
    .filter((file) => path === undefined || file.path === path)
}
