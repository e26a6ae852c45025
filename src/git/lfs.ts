import { createHash } from 'node:crypto'
import { readFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import { statOf } from '../system/files'
import type { Git } from './git'

/** What a commit holds in place of a file that is stored with Git LFS. */
export interface LfsPointer {
  sha256: string
  size: number
}

/** Working copies, in whose git folders Git LFS keeps what it has fetched. */
export type LfsStores = readonly { git: Git; layout: { commonDir: string } }[]

/** In bytes, by the specification of Git LFS. */
export const largestPointer = 1024

export function lfsPointer(bytes: Buffer | undefined): LfsPointer | undefined {
  if (!bytes || bytes.length > largestPointer) return undefined
  const form =
    /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(?:ext-.*\r?\n)*oid sha256:([0-9a-f]{64})\r?\nsize (\d{1,15})\s*$/
  const [, sha256, size] = form.exec(bytes.toString('latin1')) ?? []
  return sha256 === undefined ? undefined : { sha256, size: Number(size) }
}

/** The content that a pointer stands for, if one of these working copies has it. Nothing is downloaded. */
export async function readLfsContent({ sha256, size }: LfsPointer, copies: LfsStores): Promise<Buffer | undefined> {
  for (const { git, layout } of copies) {
    const storage = await git.ask(['config', '--get', 'lfs.storage']).catch(() => undefined)
    const objects = resolve(layout.commonDir, storage ?? 'lfs', 'objects')
    const file = join(objects, sha256.slice(0, 2), sha256.slice(2, 4), sha256)
    const info = await statOf(file)
    const bytes = info?.isFile() && info.size === size ? await readFile(file) : undefined
    if (bytes && createHash('sha256').update(bytes).digest('hex') === sha256) return bytes
  }
  return undefined
}
