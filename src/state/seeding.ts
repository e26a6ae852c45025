import { shallowRef } from '@vue/reactivity'
import { readSeeding, type Seeding } from '../radicle/policy'
import type { Rad } from '../radicle/rad'
import { coalesce, onChange, type Disposable } from '../system/reactive'

/** Whether, and from whom, the node takes in one repository. */
export class SeedingPolicy {
  readonly current = shallowRef<Seeding>()
  private readonly watching: Disposable

  /** rad is not asked before `mayRead` resolves: this only explains where there is no CI, so patches go first. */
  constructor(rad: Rad, rid: string, policyChanges: () => number, mayRead: () => Promise<void>) {
    const reread = coalesce(async () => {
      await mayRead()
      this.current.value = await readSeeding(rad, rid).catch(() => undefined)
    })
    this.watching = onChange(policyChanges, (changes) => void (changes > 0 && reread()))
  }

  dispose(): void {
    this.watching.dispose()
  }
}
