import { currentRevision, isActive } from '../model/patch'
import type { Project } from '../radicle/project'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import type { Snapshot, SnapshotFile } from '../saved/snapshot'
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
  ) {}

  /** Call it just before all patches are compared with rad's cache. */
  async noteCache(): Promise<void> {
    const info = await statOf(this.radCache)
    this.cacheStamp = [info?.ino, info?.mtimeMs, info?.size].join()
  }

  async restore(): Promise<Snapshot<Project> | undefined> {
    const noted = this.noteCache()
    if (!this.file.exists()) return noted.then(() => undefined)
    const [snapshot, tips] = await Promise.all([this.file.read(), this.refs.tipsNow(), noted])
    this.likelyOpen = snapshot?.patches.map(({ id }) => id) ?? []
    if (snapshot?.key !== hashOf(tips, this.cacheStamp)) return undefined
    this.savedKey = snapshot.key
    this.jobs.adopt(snapshot.jobs)
    this.patches.adopt(snapshot.patches)
    return snapshot
  }

  /** Call it only when the stores have caught up with the refs. */
  async save(project: Project, aliases: ReadonlyMap<string, string>): Promise<void> {
    const key = hashOf(this.refs.tipsRead(), this.cacheStamp)
    if (key === this.savedKey) return
    this.savedKey = key
    const patches = this.patches.all.value.filter(isActive)
    const jobs = this.jobs.verified(patches.map((patch) => currentRevision(patch).head))
    await this.file.write({ key, project, aliases: [...aliases], patches, jobs })
  }
}
