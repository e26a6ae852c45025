import { realpath } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import { isSafePath } from '../../model/changes/change'
import type { WorkingCopy } from '../../state/working-copy'
import { thisPlatform } from '../../system/platform'

/** The file of a working copy at a path from a patch, unless that is missing or leads somewhere else by a link. */
export async function workingFile(root: string, path: string): Promise<string | undefined> {
  if (!isSafePath(path)) return undefined
  const [real, realRoot] = await Promise.all(
    [join(root, path), root].map((one) => realpath(one).catch(() => undefined)),
  )
  return realRoot !== undefined && real === join(realRoot, path) ? join(root, path) : undefined
}

/** A working file's path, as git writes it. */
export function pathIn(root: string, file: string): string {
  return relative(root, file).split(sep).join('/')
}

/** The innermost of these working copies that holds the file. */
export function copyHolding(copies: readonly WorkingCopy[], file: string | undefined): WorkingCopy | undefined {
  if (file === undefined) return undefined
  return copies
    .filter((copy) => thisPlatform.isWithin(copy.root, file))
    .sort((a, b) => b.root.length - a.root.length)[0]
}
