import { statSync } from 'node:fs'
import { join } from 'node:path'
import { LRUCache } from 'lru-cache'
import { decodeLines, listFiles, readVersion } from '../git/blobs'
import { changedFiles, changeFingerprints, movedFiles } from '../git/changes'
import type { Git } from '../git/git'
import { commitsBetween } from '../git/history'
import { messageMode, type ChangedFile, type CommitSummary, type FileVersion } from '../model/changes/change'
import { commitMessagePath } from '../model/cobs/discussion'
import { sameText } from '../model/text'
import { hashOf } from '../system/files'
import { openScratch, type Span } from './scratch'

/** What git says about commits in storage. Commits never change, so answers are kept; failures are not. */
export class Diffs {
  private readonly cache = new LRUCache<string, Promise<unknown>>({ max: 200 })
  private readonly texts = new LRUCache<string, string[]>({
    maxSize: 8_000_000,
    sizeCalculation: (lines) => lines.reduce((size, line) => size + line.length + 16, 1),
  })
  /** When the scratch repository was made, in which many of the answers have their trees. */
  private scratchMadeAt: number | undefined

  constructor(
    readonly storage: Git,
    private readonly scratchDir: string,
  ) {}

  files({ base, head }: Span): Promise<ChangedFile[]> {
    return this.remember(`files ${base} ${head}`, () => changedFiles(this.storage, base, head))
  }

  /** The files that each old path was renamed or copied to. */
  moves({ base, head }: Span): Promise<Map<string, FileVersion[]>> {
    return this.remember(`moves ${base} ${head}`, () => movedFiles(this.storage, base, head))
  }

  commits({ base, head }: Span): Promise<CommitSummary[]> {
    return this.remember(`commits ${base} ${head}`, () => commitsBetween(this.storage, base, head))
  }

  fingerprints({ base, head }: Span): Promise<Map<string, string>> {
    return this.remember(`fingerprints ${base} ${head}`, () => changeFingerprints(this.storage, base, head))
  }

  /** A path from a peer may be one that no commit can hold. */
  async version(commit: string, path: string): Promise<FileVersion | undefined> {
    if (path === commitMessagePath) return { path, blob: commit, mode: messageMode }
    if (path.includes('\0') || path.split('/').some((part) => ['', '.', '..'].includes(part))) return undefined
    return this.remember(`version ${commit} ${path}`, async () => (await listFiles(this.storage, commit, path))[0])
  }

  /** The name that a commit has for a path from a comment, which Radicle has put into composed Unicode. */
  async actualPath(commit: string, path: string): Promise<string> {
    if (/^[ -~]*$/.test(path) || (await this.version(commit, path))) return path
    const find = async () => (await listFiles(this.storage, commit)).find((file) => sameText(file.path, path))?.path
    return (await this.remember(`path ${commit} ${path}`, find)) ?? path
  }

  async lines(version: FileVersion): Promise<string[]> {
    const lines = this.texts.get(version.blob) ?? decodeLines(await readVersion(this.storage, version))
    this.texts.set(version.blob, lines)
    return lines
  }

  async scratch(): Promise<Git> {
    const scratch = await openScratch(this.storage.runner, this.scratchDir, [this.storage.dir])
    this.forgetIfScratchIsNew()
    return scratch
  }

  /** A scratch repository that also reads a working copy's commits, with all the history that a shallow one lacks. */
  async scratchWith(commonDir: string): Promise<Git> {
    const sources = [this.storage.dir, commonDir, (await this.scratch()).dir]
    return openScratch(this.storage.runner, `${this.scratchDir}-${hashOf(commonDir)}`, sources)
  }

  /** Answers the same questions about a working copy's commits too. Keep it for as long as its answers are wanted. */
  async including(commonDir: string): Promise<Diffs> {
    const both = await this.scratchWith(commonDir)
    return new Diffs(both, `${both.dir}-trials`)
  }

  clear(): void {
    this.cache.clear()
  }

  /** `key` names the question, and all that its answer depends on. */
  remember<T>(key: string, read: () => Promise<T>): Promise<T> {
    this.forgetIfScratchIsNew()
    const known = this.cache.get(key) as Promise<T> | undefined
    if (known) return known
    const reading = read()
    this.cache.set(key, reading)
    reading.catch(() => this.cache.delete(key))
    return reading
  }

  /** The scratch repository may be deleted at any time. */
  private forgetIfScratchIsNew(): void {
    const madeAt = statSync(join(this.scratchDir, 'HEAD'), { throwIfNoEntry: false })?.ctimeMs
    if (this.scratchMadeAt !== undefined && madeAt !== this.scratchMadeAt) this.clear()
    this.scratchMadeAt = madeAt
  }
}
