import { computed, type Ref } from '@vue/reactivity'
import { isActive, type Patch } from '../model/cobs/patch'
import type { Project } from '../radicle/project'
import type { CobStore } from './cob-store'
import type { WorkingCopy } from './working-copy'

/** Which patches of one repository are checked out, and where. */
export class Checkouts {
  /** The working copy, by the patch's id. */
  readonly byPatch = computed(
    () =>
      new Map(
        this.copies.value.flatMap((copy) => {
          const patch = this.patchIn(copy)
          return patch ? [[patch.id, copy] as const] : []
        }),
      ),
  )

  constructor(
    private readonly copies: Ref<readonly WorkingCopy[]>,
    private readonly patches: CobStore<'patch'>,
    private readonly project: Ref<Project | undefined>,
  ) {}

  /** The patch that the branch tracks, else the one whose commit is checked out off the default branch. */
  patchIn(copy: WorkingCopy): Patch | undefined {
    const head = copy.head.value
    if (head?.patch !== undefined) return this.patches.get(head.patch)
    if (!head || !this.project.value || head.branch === this.project.value.defaultBranch) return undefined
    return this.patches.all.value.find(
      (patch) => isActive(patch) && patch.revisions.some((revision) => revision.head === head.commit),
    )
  }
}
