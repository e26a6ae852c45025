import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { computed, type ComputedRef } from '@vue/reactivity'
import type { Git } from '../git/git'
import type { Ci } from '../model/ci/ci'
import { redTarget, type RedTarget } from '../model/ci/red-target'
import { derive, disposeAll, type Derived, type Disposable } from '../system/reactive'

export interface TargetSources {
  storage: Git
  /** Counts the reads of storage. */
  reads: () => number
  /** Where no CI has ever run, no branch's history is read. */
  hasJobs: () => boolean
  ciOf: (commit: string) => Ci
}

/** How far back a branch's newest CI result is looked for. */
const mostCommits = 50

/** Where the branches that patches go into stand, and whether CI fails there. Read when first asked for, and reactive. */
export class Targets {
  private readonly heads = new Map<string, Derived<string | undefined>>()
  private readonly failures = new Map<string, ComputedRef<RedTarget | undefined>>()
  private readonly parts: Disposable[] = []

  constructor(private readonly sources: TargetSources) {}

  /** The commit that the delegates agree on. */
  head(branch: string): string | undefined {
    const { storage, reads } = this.sources
    let head = this.heads.get(branch)
    if (!head) {
      const ref = `refs/heads/${branch}`
      head = derive(reads, async () => {
        const loose = await readFile(join(storage.dir, ref), 'latin1').catch(() => '')
        return /^[0-9a-f]{40}/.exec(loose)?.[0] ?? storage.commitOf(ref)
      })
      this.heads.set(branch, head)
      this.parts.push(head)
    }
    return head.result.value
  }

  /** Undefined unless the branch's newest result from a trusted node is a failure. */
  failure(branch: string): RedTarget | undefined {
    const { storage, reads, hasJobs, ciOf } = this.sources
    if (reads() === 0 || !hasJobs()) return undefined
    let failure = this.failures.get(branch)
    if (!failure) {
      const line = derive(
        () => this.head(branch),
        async (head) =>
          head === undefined ? [] : storage.lines(['rev-list', '--first-parent', `-${mostCommits}`, head, '--']),
      )
      failure = computed(() => redTarget(branch, line.result.value ?? [], ciOf))
      this.failures.set(branch, failure)
      this.parts.push(line)
    }
    return failure.value
  }

  dispose(): void {
    disposeAll(this.parts)
  }
}
