import * as vscode from 'vscode'
import { decodeAddress, encodeAddress, type FileAddress } from '../../git/file-address'
import type { FileVersion } from '../../model/changes/change'
import type { Side } from '../../model/cobs/discussion'
import type { Patch, Revision } from '../../model/cobs/patch'
import type { Repository } from '../../state/repository'

export const fileScheme = 'radicle-file'

/** Where the files of one side of a diff come from. */
export type Source = Omit<FileAddress, 'path' | 'blob' | 'mode'>

/** Which of a patch's changes a diff shows: a revision or one `commit` of it, whole or `since` an earlier revision. */
export type Part = NonNullable<FileAddress['part']>

export function fileUri(source: Source, file: FileVersion | { path: string }): vscode.Uri {
  // The URI's own path only names the tab and picks the language.
  const path = file.path
    .split('/')
    .map((part) => (/^\.{0,2}$/.test(part) ? `_${part}` : part))
    .join('/')
  return vscode.Uri.from({ scheme: fileScheme, path: `/${path}`, query: encodeAddress({ ...source, ...file }) })
}

export function addressOf(uri: vscode.Uri | undefined): FileAddress | undefined {
  return uri?.scheme === fileScheme ? decodeAddress(uri.query) : undefined
}

export function commitSource(repository: Repository, commit: string): Source {
  return { dir: repository.storage.dir, rid: repository.rid, commit }
}

/** A commit of a revision. Only its base is the old side; every later commit is the author's work. */
export function revisionSource(repository: Repository, patch: Patch, revision: Revision, commit: string): Source {
  const side: Side = commit === revision.base ? 'old' : 'new'
  return { ...commitSource(repository, commit), patch: { id: patch.id, revision: revision.id, side } }
}
