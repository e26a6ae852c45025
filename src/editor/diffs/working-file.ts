import { realpath } from 'node:fs/promises'
import { join, relative, sep } from 'node:path'
import * as vscode from 'vscode'
import { isSafePath } from '../../model/changes/change'

/** The file of a working copy at a path from a patch, unless that is missing or leads somewhere else by a link. */
export async function workingFile(root: string, path: string): Promise<vscode.Uri | undefined> {
  if (!isSafePath(path)) return undefined
  const [real, realRoot] = await Promise.all(
    [join(root, path), root].map((one) => realpath(one).catch(() => undefined)),
  )
  return realRoot !== undefined && real === join(realRoot, path) ? vscode.Uri.file(join(root, path)) : undefined
}

/** A working file's path, as git writes it. */
export function pathIn(root: string, file: vscode.Uri): string {
  return relative(root, file.fsPath).split(sep).join('/')
}
