import { computed, shallowRef } from '@vue/reactivity'
import { commitsOfSpans } from '../../git/span-commits'
import type { Cob, CobKind } from '../../model/cobs/cob'
import { currentRevision } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import { folded } from '../../model/search/folding'
import {
  bestPassages,
  commitPassage,
  holdsAll,
  pathPassage,
  postPassages,
  type Passage,
} from '../../model/search/passages'
import type { Repository } from '../../state/repository'
import { pace } from '../../system/pace'
import { coalesce, onChange, type Disposable } from '../../system/reactive'
import { cobsOf, type AnyPicked } from '../pick'

/** With no `passage`, it is the title that fits, or a fact such as the author. */
export interface Hit extends AnyPicked {
  passage?: Passage
  /** Where the words are in the passage's folded text. */
  at?: number
}

interface Entry extends AnyPicked {
  title: string
  /** The title, with the labels, the author and the state. */
  heading: string
}

/** git is asked about this many patches at a time, the most recent first. */
const batchSize = 1000
const mostOfOne = 3

/** The texts of all patches or issues, for as long as one search is open. Reading begins at the first word. */
export class TextIndex {
  /** Why the commit messages could not be read. */
  readonly problem = shallowRef<string>()
  readonly all = computed(() => cobsOf(this.repositories, this.kind))
  private readonly entries = computed(() =>
    this.all.value.map(({ repository, cob }): Entry => {
      const title = folded(cob.title)
      const facts = [...cob.labels, repository.people.nameOf(cob.author), cob.status]
      return { repository, cob, title, heading: `${title} ${folded(facts.join(' '))}` }
    }),
  )
  private readonly passages = new WeakMap<Cob, Passage[]>()
  private readonly progress = shallowRef(0)
  private readonly readFor = shallowRef<readonly AnyPicked[]>()
  private reading: Disposable | undefined
  private disposed = false

  constructor(
    private readonly repositories: readonly Repository[],
    private readonly kind: CobKind,
  ) {}

  /** Whether there is nothing left to read. Reactive. */
  get isWhole(): boolean {
    return this.readFor.value === this.all.value
  }

  /** Titles first, then the texts that hold all the words, then the rest. It stops a little after `most`. Reactive. */
  search(words: readonly string[], most: number): Hit[] {
    this.reading ??= onChange(
      () => this.all.value,
      () => void this.read(),
    )
    const [entries, phrase] = [this.entries.value, words.join(' '), this.progress.value]
    const isId = /^[0-9a-f]{4,}$/.test(phrase)
    const isTitled = ({ title, cob }: Entry) =>
      words.every((word) => title.includes(word)) || (isId && cob.id.startsWith(phrase))
    const titled = new Set([...entries.filter(({ title }) => title === phrase), ...entries.filter(isTitled)])
    const [together, apart]: [Hit[], Hit[]] = [[], []]
    for (const entry of entries) {
      if (titled.size + together.length > most) break
      const { repository, cob, title, heading } = entry
      const passages = this.passages.get(cob) ?? []
      if (titled.has(entry) || !holdsAll(words, heading, passages)) continue
      const sought = words.filter((word) => !title.includes(word))
      const best = bestPassages(sought, passages)
      const isTogether = best[0] && holdsAll(sought, '', [best[0].passage])
      const hits = best
        .slice(0, isTogether ? mostOfOne : 1)
        .map(({ passage, at }) => ({ repository, cob, passage, at }))
      ;(isTogether ? together : apart).push(...(hits.length > 0 ? hits : [entry]))
    }
    return [...titled, ...together, ...apart]
  }

  dispose(): void {
    this.disposed = true
    this.reading?.dispose()
  }

  private readonly read = coalesce(async () => {
    const all = this.all.value
    const unread = all.filter(({ cob }) => !this.passages.has(cob))
    const rest = pace()
    for (const { repository, cob } of unread) {
      // The page folds away what a blocked peer wrote.
      const wanted = postPassages(cob).filter(({ found }) => !repository.people.isBlocked(found.post.author))
      this.passages.set(cob, wanted)
      await rest()
    }
    this.progress.value++
    for (let at = 0; at < unread.length && !this.disposed; at += batchSize) {
      const batch = unread.slice(at, at + batchSize)
      await Promise.all(this.repositories.map((repository) => this.readChanges(repository, batch)))
      this.progress.value++
    }
    this.readFor.value = all
  })

  private async readChanges(repository: Repository, batch: readonly AnyPicked[]): Promise<void> {
    const patches = batch.flatMap(({ cob, ...of }) => (of.repository === repository && cob.kind === 'patch' ? cob : []))
    const spans = patches.map(currentRevision)
    const [paths, commits] = await Promise.all([
      repository.changes.loadPaths(spans),
      commitsOfSpans(repository.storage, spans).catch((error: unknown) => {
        this.problem.value = messageOf(error)
        return []
      }),
    ])
    const rest = pace()
    for (const [at, patch] of patches.entries()) {
      const [files = [], messages = []] = [paths[at]?.map(pathPassage), commits[at]?.map(commitPassage)]
      this.passages.set(patch, [...(this.passages.get(patch) ?? []), ...files, ...messages])
      await rest()
    }
  }
}
