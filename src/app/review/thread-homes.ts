import { readFile } from 'node:fs/promises'
import { trackComment, type Spot } from '../../compare/comment-tracking'
import { decodeLines } from '../../git/blobs'
import { isPlainFile, messageChange } from '../../model/changes/change'
import { commitMessagePath } from '../../model/cobs/discussion'
import { currentRevision, type Patch, type Revision } from '../../model/cobs/patch'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import { pace } from '../../system/pace'
import type { App } from '../app'
import { revisionComparison } from '../diffs/changes'
import type { OpenDocument } from '../diffs/documents'
import { partHolding, revisionSource } from '../diffs/sources'
import { workingFile } from '../diffs/working-file'
import { inDiscussion, threadInputs, threadsIn, type CodeThread, type FileThread } from './file-threads'
import { discussionMode, discussionPath, isInLfs, patchFileOf } from './patch-file'

/** Each is rendered whether or not the panel is open. Past this many, those that are resolved are left out first. */
const mostListed = 500

interface OfPatch {
  repository: Repository
  patch: Patch
}

/** The document in which a diff would show a spot. It need not be open. */
async function documentAt(app: App, { repository, patch }: OfPatch, revision: Revision, spot: Spot) {
  const { diffs } = repository
  const { commit, path } = spot
  const part = partHolding(revision, spot)
  const source = { ...revisionSource(repository, patch, revision, commit), part: part.commit ? part : undefined }
  if (path === discussionPath)
    return { name: { ...source, path: 'Discussion', mode: discussionMode }, lines: () => [''] }
  const version = path === commitMessagePath ? messageChange(commit).new : await diffs.version(commit, path)
  const lines = version ? await diffs.lines(version).catch(() => []) : ['']
  const stored: OpenDocument = { name: { ...source, path, ...version }, lines: () => lines }

  const { working } = revisionComparison(repository, patch, revision)
  if (working === undefined || commit !== revision.head || !version || !isPlainFile(version)) return stored
  const onDisk = await workingFile(working, path)
  if (onDisk === undefined || (await isInLfs({ repository, commit, path }))) return stored
  const open = app.ui.openText(onDisk)
  const now = open === undefined ? decodeLines(await readFile(onDisk)) : splitLines(open)
  return { name: onDisk, lines: () => now }
}

/**
 * Puts each thread in the document where it would open, so that the Comments panel lists it before that is opened. A
 * thread that is on no code, or on code that cannot be read, goes in an empty document named "Discussion".
 */
async function findHomes(app: App, of: OfPatch, threads: readonly CodeThread[]): Promise<FileThread[]> {
  const { repository, patch } = of
  const homes = new Map<string, { revision: Revision; spot: Spot; threads: CodeThread[] }>()
  const breathe = pace()
  for (const thread of threads) {
    await breathe()
    const tracked =
      thread.location.path === discussionPath
        ? undefined
        : await trackComment(repository.diffs, patch, thread.revision, thread.location).catch(() => undefined)
    const location = inDiscussion(currentRevision(patch))
    const { revision, spot } = tracked?.nearest ?? { revision: currentRevision(patch), spot: location }
    const key = `${revision.id} ${spot.commit} ${spot.path}`
    const home = homes.get(key) ?? { revision, spot, threads: [] }
    homes.set(key, home)
    home.threads.push(tracked ? thread : { ...thread, location })
  }
  const found: FileThread[] = []
  for (const home of homes.values()) {
    const file = patchFileOf(app, await documentAt(app, of, home.revision, home.spot).catch(() => undefined))
    if (file) found.push(...(await threadsIn(app, file, home.threads)).found)
  }
  return found
}

const isSame = (a: readonly unknown[], b: readonly unknown[]) =>
  a.length === b.length && a.every((item, index) => item === b[index])

/** Remembers the homes of one patch's threads, since it is asked at every keystroke in a box. */
export class Homes {
  private inputs: unknown[] = []
  private readonly known = new Map<string, FileThread>()

  constructor(private readonly app: App) {}

  /** A thread that has not changed is given as the same object. */
  async of(patch: OfPatch, threads: readonly CodeThread[]): Promise<FileThread[]> {
    const inputs = [patch.patch, ...threadInputs(patch)]
    if (!isSame(inputs, this.inputs)) this.known.clear()
    this.inputs = inputs
    const isResolved = ({ posted }: CodeThread) => Number(posted?.root.resolved === true)
    const listed = threads.toSorted((a, b) => isResolved(a) - isResolved(b)).slice(0, mostListed)
    const stale = listed.filter(
      ({ key, drafts }) => !this.known.has(key) || !isSame(drafts, this.known.get(key)?.drafts ?? []),
    )
    for (const { key } of stale) this.known.delete(key)
    for (const found of await findHomes(this.app, patch, stale)) this.known.set(found.key, found)
    return listed.flatMap(({ key }) => this.known.get(key) ?? [])
  }
}
