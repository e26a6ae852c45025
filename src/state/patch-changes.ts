import { setImmediate } from 'node:timers/promises'
import { computed, shallowRef, type Ref } from '@vue/reactivity'
import type { Span } from '../compare/scratch'
import type { Git } from '../git/git'
import { readChangedLines, readChangedPaths, readSizes } from '../git/span-changes'
import { currentRevision, isActive, type Patch } from '../model/cobs/patch'
import { messageOf } from '../model/failure'
import { append } from '../model/grouping'
import type { Log } from '../model/log'
import { coalesce } from '../system/reactive'

export interface PatchChangeSources {
  storage: Git
  patches: Ref<readonly Patch[]>
  /** Counts the reads of storage. Nothing is read before the first, so the first rows never wait for this. */
  reads: () => number
  log: Log
}

/** Answers arrive in parts of this many spans, so that a search can show what it has meanwhile. */
const batchSize = 1000

const keyOf = ({ base, head }: Span) => base + head

/** One fact about spans, read in batches when it is first asked for. Commits never change, so it is kept. */
class SpanFacts<T> {
  private readonly known = new Map<string, T>()
  private readonly wanted = new Map<string, Span>()
  /** The read of storage at which a span could not be read. It is tried again after the next. */
  private readonly failedAt = new Map<string, number>()
  private readonly arrivals = shallowRef(0)

  private readonly settle = coalesce(async () => {
    // Not in the turn in which the change itself is drawn.
    await setImmediate()
    while (this.wanted.size > 0) {
      const [batch, reads] = [[...this.wanted.values()].slice(0, batchSize), this.sources.reads()]
      const answers = await this.read(this.sources.storage, batch).catch((error: unknown) => {
        this.sources.log.warn(`Could not read what the patches change: ${messageOf(error)}`)
        return []
      })
      for (const [index, span] of batch.entries()) {
        const answer = answers[index]
        if (answer === undefined) this.failedAt.set(keyOf(span), reads)
        else this.known.set(keyOf(span), answer)
        this.wanted.delete(keyOf(span))
      }
      this.arrivals.value++
    }
  })

  constructor(
    private readonly sources: PatchChangeSources,
    private readonly read: (git: Git, spans: readonly Span[]) => Promise<(T | undefined)[]>,
  ) {}

  /** Reactive. It asks for nothing. */
  ifKnown(span: Span): T | undefined {
    const known = this.known.get(keyOf(span))
    if (known === undefined) void this.arrivals.value
    return known
  }

  /** Reactive. */
  of(span: Span): T | undefined {
    const known = this.ifKnown(span)
    if (known !== undefined) return known
    const reads = this.sources.reads()
    if (reads > 0 && this.failedAt.get(keyOf(span)) !== reads) {
      if (this.wanted.size === 0) void this.settle()
      this.wanted.set(keyOf(span), span)
    }
    return undefined
  }

  async load(spans: readonly Span[]): Promise<(T | undefined)[]> {
    const unknown = spans.filter((span) => !this.known.has(keyOf(span)))
    for (const span of unknown) this.wanted.set(keyOf(span), span)
    if (unknown.length > 0) await this.settle()
    return spans.map((span) => this.known.get(keyOf(span)))
  }
}

/**
 * What each patch changes: the one reader for search, the list and the editor. Nothing is read until it is asked for.
 * The plain answers are reactive, and are undefined until they are known.
 */
export class PatchChanges {
  private readonly paths: SpanFacts<readonly string[]>
  private readonly sizes: SpanFacts<number>
  private readonly hashes: SpanFacts<string>

  private readonly activeByPath = computed(() => {
    const byPath = new Map<string, Patch[]>()
    for (const patch of this.sources.patches.value.filter(isActive))
      for (const path of this.pathsOf(patch) ?? []) append(byPath, path.normalize(), patch)
    return byPath
  })

  /** Lines are read only for patches that change the very same files. */
  private readonly twins = computed(() => {
    const [byPaths, byHash] = [new Map<string, Patch[]>(), new Map<string, Patch[]>()]
    for (const patch of this.sources.patches.value.filter(isActive)) {
      const paths = this.pathsOf(patch)
      if (paths?.length) append(byPaths, [patch.targetBranch, ...paths].join('\0'), patch)
    }
    for (const patch of [...byPaths.values()].filter(({ length }) => length > 1).flat()) {
      const hash = this.hashes.of(currentRevision(patch))
      if (hash !== undefined) append(byHash, `${hash} ${patch.targetBranch ?? ''}`, patch)
    }
    return new Map([...byHash.values()].flatMap((group) => group.map(({ id }) => [id, group])))
  })

  constructor(private readonly sources: PatchChangeSources) {
    this.paths = new SpanFacts<readonly string[]>(sources, readChangedPaths)
    this.sizes = new SpanFacts(sources, readSizes)
    // The line above and the line below tell one line that is added in two different places apart.
    this.hashes = new SpanFacts(sources, async (git, spans) =>
      (await readChangedLines(git, spans, 1)).map((change) => change?.hash),
    )
  }

  /** The paths that the merged revision changes, or else the latest. A move counts as two. */
  pathsOf(patch: Patch): readonly string[] | undefined {
    return this.paths.of(currentRevision(patch))
  }

  /** The same, but it never starts a process. */
  knownPathsOf(patch: Patch): readonly string[] | undefined {
    return this.paths.ifKnown(currentRevision(patch))
  }

  /** Waits for the paths of these revisions. They are undefined for one whose commits have not arrived. */
  loadPaths(spans: readonly Span[]): Promise<(readonly string[] | undefined)[]> {
    return this.paths.load(spans)
  }

  /** How many lines it adds and removes. */
  sizeOf(patch: Patch): number | undefined {
    return this.sizes.of(currentRevision(patch))
  }

  /** The open patches and drafts that change a file. */
  changing(path: string): readonly Patch[] {
    return this.activeByPath.value.get(path.normalize()) ?? []
  }

  /** The other open patches and drafts that make the same change to the same branch. */
  sameChangeAs(patch: Patch): Patch[] {
    return isActive(patch) ? (this.twins.value.get(patch.id) ?? []).filter(({ id }) => id !== patch.id) : []
  }
}
