import { shallowRef, type Ref } from '@vue/reactivity'
import { noMergeSettings, readMergeSettings, type MergeSettings } from '../git/merge-settings'
import { FileWatch } from '../system/file-watch'
import type { Scheduler } from '../system/scheduler'
import type { WorkingCopy } from './working-copy'

/** These files seldom change, and a merge reads them afresh in any case. */
const pollMs = 2000

/** How files merge in a repository's first working copy. */
export class MergeSettingsStore {
  private readonly edits = shallowRef(0)
  private files: readonly string[] = []
  private watch: FileWatch | undefined
  private disposed = false

  constructor(
    private readonly copies: Ref<readonly WorkingCopy[]>,
    private readonly scheduler: Scheduler,
  ) {}

  /** Changes whenever the settings may have. Reactive. */
  get stamp(): string {
    const [copy] = this.copies.value
    return [this.edits.value, copy?.root, copy?.git.runner.isTrusted()].join()
  }

  async read(): Promise<MergeSettings> {
    const [copy] = this.copies.value
    if (!copy || copy.problem.value !== undefined) return noMergeSettings
    const { settings, files } = await readMergeSettings(copy.git, copy.layout)
    this.files = files
    if (!this.disposed)
      this.watch ??= new FileWatch(
        this.scheduler,
        () => this.files,
        () => this.edits.value++,
        { pollMs },
      )
    return settings
  }

  dispose(): void {
    this.disposed = true
    this.watch?.dispose()
  }
}
