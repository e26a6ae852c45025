import { currentRevision, isActive, type Patch } from '../model/cobs/patch'
import { screenful } from '../model/limits'
import type { Project } from '../radicle/project'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import type { Heading, Kept, SnapshotFile } from '../saved/snapshot'
import { hashOf, statOf } from '../system/files'
import type { CiStore } from './ci-store'
import type { CobStore } from './cob-store'

/** Shows a repository's open patches from the last run while storage is read again, if nothing has changed since. */
export class HeadStart {
  /** The ids of the patches that were open, which are worth reading first even when the snapshot is stale. */
  likelyOpen: readonly string[] = []
  private cacheStamp = ''
  private savedKey: string | undefined

  constructor(
    private readonly file: SnapshotFile<Project>,
    /** rad's own cache, in which alone the deletion of another's patch shows. */
    private readonly radCache: string,
    private readonly refs: SignedRefs,
    private readonly patches: CobStore<'patch'>,
    private readonly jobs: CiStore,
    /** Patches with the same answer stand together in the list, newest first. */
    private readonly groupOf: (patch: Patch) => string,
  ) {}

  /** Call it just before all patches are compared with rad's cache. */
  async noteCache(): Promise<void> {
    const info = await statOf(this.radCache)
    this.cacheStamp = [info?.ino, info?.mtimeMs, info?.size].join()
  }

  /** Shows the top of each group, and the rest once `whileDrawing` resolves. */
  async restore(whileDrawing: (heading: Heading<Project>) => Promise<void> | undefined): Promise<void> {
    const noted = this.noteCache()
    if (!this.file.exists()) return noted
    const [snapshot, tips] = await Promise.all([this.file.read(), this.refs.tipsNow(), noted])
    this.likelyOpen = snapshot?.ids ?? []
    if (snapshot?.key !== hashOf(tips, this.cacheStamp)) return
    this.savedKey = snapshot.key
    this.adopt(await snapshot.take(snapshot.front))
    await whileDrawing(snapshot)
    this.adopt(await snapshot.take())
  }

  /** Call it only when the stores have caught up with the refs. */
  async save(project: Project, aliases: ReadonlyMap<string, string>): Promise<void> {
    const key = hashOf(this.refs.tipsRead(), this.cacheStamp)
    if (key === this.savedKey) return
    this.savedKey = key
    const [front, rest]: [Kept[], Kept[]] = [[], []]
    const sizes = new Map<string, number>()
    for (const patch of this.patches.all.value.filter(isActive)) {
      const group = this.groupOf(patch)
      const size = (sizes.get(group) ?? 0) + 1
      sizes.set(group, size)
      const part = size <= screenful ? front : rest
      part.push({ patch, jobs: this.jobs.verified(currentRevision(patch).head) })
    }
    const kept = [...front, ...rest]
    const ids = kept.map(({ patch }) => patch.id)
    await this.file.write({ key, project, aliases: [...aliases], ids, front: front.length }, kept)
  }

  private adopt(kept: readonly Kept[]): void {
    if (kept.length === 0) return
    this.jobs.adopt(kept.flatMap(({ patch, jobs }) => (jobs ? [[currentRevision(patch).head, jobs] as const] : [])))
    this.patches.adopt(kept.map(({ patch }) => patch))
  }
}
