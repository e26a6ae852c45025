import { computed, shallowRef, type ComputedRef } from '@vue/reactivity'
import { messageOf } from '../../model/failure'
import type { Part, Problems } from '../../protocol/messages'
import type { Repository } from '../../state/repository'
import { derive, disposeAll, onChange, type Disposable } from '../../system/reactive'

/** Notes that one piece of an answer could not be read, while the rest stands. */
export type Failed = (part: Part, error: unknown) => void

interface Reading {
  problems: () => Problems
  retry: () => unknown
}

/**
 * The parts of a page that take time to read, and why any could not be. What failed is tried again when the person
 * asks, and whenever storage changes, since missing commits may arrive with any change.
 */
export class Readings {
  private readonly all: Reading[] = []
  private readonly parts: Disposable[] = []

  constructor(private readonly repository: Repository) {}

  /** As `derive`. If `load` throws, that is the problem of `part`. */
  add<const K, T>(part: Part, key: () => K, load: (key: K, failed: Failed) => Promise<T>): ComputedRef<T | undefined> {
    const storageChanges = () => this.repository.reader.updated.value.count
    const askedAt = shallowRef(0)
    const derived = derive(key, async (current) => {
      askedAt.value = storageChanges()
      const problems: Problems = {}
      return { problems, value: await load(current, (piece, error) => (problems[piece] = messageOf(error))) }
    })
    const { result, problem, retry } = derived
    const problems = () => (problem.value === undefined ? (result.value?.problems ?? {}) : { [part]: problem.value })
    const retryIfFailed = () => Object.keys(problems()).length > 0 && retry()
    this.all.push({ problems, retry: retryIfFailed })
    this.parts.push(
      derived,
      onChange(
        () => Object.keys(problems()).length > 0 && storageChanges(),
        (changes) => void (changes !== false && changes !== askedAt.value && retry()),
      ),
    )
    return computed(() => result.value?.value)
  }

  /** Takes in a part that something else reads. */
  include(reading: Reading): void {
    this.all.push(reading)
  }

  /** Read reactively. */
  problems(): Problems {
    return Object.assign({}, ...this.all.map((reading) => reading.problems())) as Problems
  }

  async retry(): Promise<void> {
    // A read that is still on its way to failing must not be taken for the new try.
    this.repository.diffs.clear()
    await Promise.all(this.all.map((reading) => reading.retry()))
  }

  dispose(): void {
    disposeAll(this.parts)
  }
}
