import { LRUCache } from 'lru-cache'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { addressOf, fileScheme } from '../../editor/diffs/uris'
import { readShownVersion } from '../../git/blobs'
import { Git } from '../../git/git'
import { messageOf } from '../../model/failure'
import { limits } from '../../model/limits'

/** Serves file versions as raw bytes, so that the editor decodes and previews them as it does files on disk. */
export function registerFileSystem({ runner, scheduler, workspace }: App): vscode.Disposable {
  // A restored tab is read before the working copies are found, and Git LFS keeps its content in those.
  const found = scheduler.until(() => workspace.copies.value !== undefined, 2000)
  // The editor asks for a file's size and then for its bytes.
  const recent = new LRUCache<string, Buffer>({
    maxSize: limits.diffFileBytes + 1,
    sizeCalculation: (bytes) => bytes.length + 1,
    ttl: 5000,
    ttlAutopurge: true,
  })
  const read = async (uri: vscode.Uri) => {
    const address = addressOf(uri)
    if (!address) throw vscode.FileSystemError.FileNotFound(uri)
    const { dir, blob, mode = '' } = address
    if (blob === undefined) return Buffer.of()
    try {
      await found
      const copies = workspace.copies.value ?? []
      const bytes = recent.get(blob + mode) ?? (await readShownVersion(Git.bare(runner, dir), { blob, mode }, copies))
      recent.set(blob + mode, bytes)
      return bytes
    } catch (error) {
      throw vscode.FileSystemError.Unavailable(messageOf(error))
    }
  }
  const refuse = (uri: vscode.Uri) => {
    throw vscode.FileSystemError.NoPermissions(uri)
  }
  return vscode.workspace.registerFileSystemProvider(
    fileScheme,
    {
      onDidChangeFile: new vscode.EventEmitter<vscode.FileChangeEvent[]>().event,
      watch: () => new vscode.Disposable(() => undefined),
      stat: async (uri) => ({ type: vscode.FileType.File, ctime: 0, mtime: 0, size: (await read(uri)).length }),
      readFile: read,
      readDirectory: () => [],
      createDirectory: refuse,
      writeFile: refuse,
      delete: refuse,
      rename: refuse,
    },
    { isReadonly: true, isCaseSensitive: true },
  )
}
