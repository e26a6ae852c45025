import { readFile, writeFile } from 'node:fs/promises'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { readBlob } from '../../git/blobs'
import { failedWith, Failure } from '../../model/failure'
import { limits, megabytes } from '../../model/limits'
import type { Attachments } from '../../saved/attachments'
import type { Repository } from '../../state/repository'
import { download } from '../../system/download'
import type { App } from '../app'

const imageTypes: [RegExp, string][] = [
  [/^\x89PNG/, 'png'],
  [/^\xff\xd8\xff/, 'jpeg'],
  [/^GIF8/, 'gif'],
  [/^RIFF.{4}WEBP/s, 'webp'],
  [/^.{4}ftypavif/s, 'avif'],
  [/<svg[\s>]/, 'svg+xml'],
]

/** By content, since the name and the server's word come from a peer. */
function imageAddress(bytes: Buffer): string {
  const type = imageTypes.find(([start]) => start.test(bytes.toString('latin1', 0, 1000)))?.[1]
  if (type === undefined) throw new Failure('invalid', 'It is not an image.')
  return `data:image/${type};base64,${bytes.toString('base64')}`
}

/** From the drafts while it is unsent, else from storage. */
async function readAttachment(attachments: Attachments, repository: Repository, blob: string): Promise<Buffer> {
  return readFile(attachments.path(blob)).catch(() => readBlob(repository.storage, blob, limits.attachmentBytes))
}

export async function attachedImage(attachments: Attachments, repository: Repository, blob: string): Promise<string> {
  return imageAddress(await readAttachment(attachments, repository, blob))
}

export async function remoteImage(url: string): Promise<string> {
  const { bytes, truncated } = await download(url, limits.attachmentBytes)
  if (truncated) throw new Failure('too-large', `The image is over the limit of ${megabytes(limits.attachmentBytes)}.`)
  return imageAddress(bytes)
}

export async function saveAttachment(app: App, repository: Repository, blob: string, name: string): Promise<void> {
  const bytes = await readAttachment(app.attachments, repository, blob)
  const safeName = name.replace(/[^\p{L}\p{N} ._-]/gu, '_').replace(/^\.+/, '') || 'attachment'
  const file = await app.ui.chooseNewFile(join(homedir(), safeName)).catch((error: unknown) => {
    if (!failedWith(error, 'cancelled')) throw error
  })
  if (typeof file === 'string') await writeFile(file, bytes)
}
