import { LRUCache } from 'lru-cache'
import * as vscode from 'vscode'
import { addressOf, fileScheme } from '../../editor/diffs/uris'
import { readVersion } from '../../git/blobs'
import { Git } from '../../git/git'
import { messageOf } from '../../model/failure'
import { limits } from '../../model/limits'
import type { Runner } from '../../system/runner'

/** Serves file versions as raw bytes, so that the editor decodes and previews them as it does files on disk. */
export function registerFileSystem(runner: Runner): vscode.Disposable {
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
      const bytes = recent.get(blob + mode) ?? (await readVersion(Git.bare(runner, dir), { blob, mode }))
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
