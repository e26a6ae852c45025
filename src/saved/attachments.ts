import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readdir, rm, stat } from 'node:fs/promises'
import { join } from 'node:path'
import type { Embed } from '../model/cobs/discussion'
import type { Draft } from '../model/drafts/draft'
import { Failure } from '../model/failure'
import { limits, megabytes } from '../model/limits'
import { replaceFile } from '../system/files'

const keepUnusedMs = 7 * 86_400_000

/** Files attached to drafts, kept under their git blob id until the draft is published. */
export class Attachments {
  private readonly folder: string

  constructor(dataDir: string) {
    this.folder = join(dataDir, 'attachments')
  }

  async add(name: string, bytes: Uint8Array): Promise<Embed> {
    if (bytes.length > limits.attachmentBytes) {
      throw new Failure(
        'too-large',
        `${name} is ${megabytes(bytes.length)}, over the limit of ${megabytes(limits.attachmentBytes)}.`,
      )
    }
    const blob = createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex')
    await replaceFile(this.path(blob), bytes)
    // The name becomes an argument, a git tree entry and the text of a Markdown link.
    return {
      name:
        name
          .normalize()
          .replace(/[^\p{L}\p{N} ._-]/gu, '_')
          .replace(/^[-. ]+/, '')
          .slice(-100) || 'file',
      blob,
    }
  }

  path(blob: string): string {
    return join(this.folder, blob)
  }

  /** What rad must embed. Names are made distinct, since a later file would replace an earlier of the same name. */
  filesFor(embeds: readonly Embed[]): (Embed & { path: string })[] {
    if (embeds.length > limits.attachmentsPerText) {
      throw new Failure('too-large', `One text can have at most ${limits.attachmentsPerText} attachments.`)
    }
    return embeds.map(({ name, blob }, index) => {
      if (!existsSync(this.path(blob)))
        throw new Failure('not-found', `The attachment ${name} is gone. Attach it again.`)
      const taken = embeds.slice(0, index).some((earlier) => earlier.name === name)
      return { name: taken ? `${index}-${name}` : name, blob, path: this.path(blob) }
    })
  }

  async removeUnused(drafts: readonly Draft[]): Promise<void> {
    const used = new Set(drafts.flatMap((draft) => draft.content.attachments ?? []).map((embed) => embed.blob))
    for (const blob of await readdir(this.folder).catch(() => [])) {
      const info = await stat(this.path(blob)).catch(() => undefined)
      if (info && !used.has(blob) && Date.now() - info.mtimeMs > keepUnusedMs)
        await rm(this.path(blob), { force: true })
    }
  }
}
