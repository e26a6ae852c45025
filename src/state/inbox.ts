import { computed, shallowRef } from '@vue/reactivity'
import { judge, type Ci } from '../model/ci/ci'
import type { CobKind } from '../model/cobs/cob'
import { shortId } from '../model/ids'
import { mayVote } from '../model/network/identity'
import {
  attentionFor,
  mostJudgedJobs,
  type Attention,
  type InboxList,
  type InboxRow,
  type TestedCommit,
} from '../model/network/inbox'
import { clearInbox, markRead } from '../radicle/inbox'
import type { Profile } from '../radicle/profile'
import type { CiSettings } from './ci-verdicts'
import type { InboxFacts } from './inbox-facts'
import type { LocalNode } from './local-node'

export interface InboxSources {
  profile: Profile
  node: Pick<LocalNode, 'peers'>
  ciSettings: () => CiSettings
  /** Read reactively. */
  list: () => InboxList | undefined
  reload: () => Promise<void>
}

interface Subject {
  kind: CobKind
  id: string
}

/** One thing that there are notifications about, as the newest of them has it. rad has one for each peer who touched it. */
export interface InboxItem extends Omit<InboxRow, 'number'> {
  key: string
  rows: readonly InboxRow[]
}

function keyOf({ kind, id }: Subject): string {
  return `${kind} ${shortId(id)}`
}

/** Peers share an object, but each has its own branches and its own proposals. All jobs of a commit are one item. */
function itemKey({ kind, name, number, tested }: InboxRow): string {
  return kind === 'branch' || kind === 'identity' ? `${kind} ${number}` : `${kind} ${tested?.commit ?? name}`
}

/** The notifications about one stored repository, which need not be open. */
export class Inbox {
  /** Set while the repository is open, whose stores know more. */
  readonly facts = shallowRef<InboxFacts>()
  /** By key, newest first, without those from blocked peers. */
  readonly items = computed(() => {
    const items = new Map<string, InboxItem>()
    for (const row of this.wanted.value) {
      const key = itemKey(row)
      const known = items.get(key) ?? { ...row, key, rows: [] }
      items.set(key, { ...known, unread: known.unread || row.unread, rows: [...known.rows, row] })
    }
    return items
  })
  /** By an item's key. */
  readonly attention = computed(() => {
    const attention = new Map<string, Attention>()
    let jobs = 0
    for (const item of this.items.value.values()) {
      const isJudged = item.kind === 'job' && jobs++ < mostJudgedJobs && item.unread
      const ci = isJudged && !this.testedIn(item)?.isMoot ? this.ciOf(item) : undefined
      attention.set(
        item.key,
        attentionFor(item, { ci, awaitsMyVote: item.kind === 'identity' && this.awaitsVote(item) }),
      )
    }
    return attention
  })
  readonly reload: () => Promise<void>
  private readonly list = computed(() => this.sources.list())
  /** The same list for as long as it holds the same rows, since every patch's row depends on it. */
  private readonly wanted = computed<readonly InboxRow[]>((before) => {
    const { node, profile } = this.sources
    const blocked = new Set(
      node.peers.value?.flatMap(({ nid, blocked }) => (blocked && nid !== profile.nid ? nid : [])),
    )
    const rows = this.rows.filter(
      (row) => !this.isFrom(row, blocked) && !blocked.has(row.author ?? '') && !this.facts.value?.isDeleted(row),
    )
    return before?.length === rows.length && rows.every((row, index) => row === before[index]) ? before : rows
  })

  constructor(
    readonly rid: string,
    private readonly sources: InboxSources,
  ) {
    this.reload = sources.reload
  }

  get name(): string {
    return this.facts.value?.project()?.name ?? this.list.value?.name ?? this.rid
  }

  get delegates(): readonly string[] | undefined {
    return this.facts.value?.project()?.delegates ?? this.list.value?.delegates
  }

  /** What the badge counts. */
  get needingCount(): number {
    return [...this.attention.value.values()].filter((attention) => attention === 'needs-you').length
  }

  isUnread(subject: Subject): boolean {
    return this.items.value.get(keyOf(subject))?.unread ?? false
  }

  /** The commit that a job is about. */
  testedIn(item: InboxItem): TestedCommit | undefined {
    return this.facts.value?.tested(item) ?? item.tested
  }

  ciOf(item: InboxItem): Ci | undefined {
    const commit = this.testedIn(item)?.commit
    const live = commit === undefined ? undefined : this.facts.value?.ci(commit)
    if (!item.tested || (live && live.state !== 'loading')) return live
    const { node, profile, ciSettings } = this.sources
    const { trustedNodes, stalledAfterMs } = ciSettings()
    const followed = node.peers.value?.flatMap(({ nid, blocked }) => (blocked ? [] : nid)) ?? []
    const trusted = new Set([profile.nid, ...(this.delegates ?? []), ...followed, ...trustedNodes])
    return judge(item.tested.jobs, { trusted, authors: new Set(item.tested.authors), stalledAfterMs, now: Date.now() })
  }

  /** For a change to the identity: `active`, `accepted` and so on, or nothing where only its repository could tell. */
  stateOf(item: InboxItem): string {
    return this.revisionOf(item)?.state ?? item.state
  }

  /** Every peer whom one of an item's notifications may be from. */
  sendersOf({ rows }: InboxItem): string[] {
    return [...new Set(rows.flatMap((row) => this.senders(row)))]
  }

  async markRead(subject: Subject): Promise<void> {
    const item = this.items.value.get(keyOf(subject))
    if (item?.unread) await this.open(item)
  }

  /** Marks an item read. For a branch, gives its newest commit. */
  async open({ kind, rows }: InboxItem): Promise<string | undefined> {
    let commit: string | undefined
    for (const { number } of rows.filter((row) => row.unread || kind === 'branch'))
      commit = await markRead(this.sources.profile.rad, number)
    await this.reload()
    return kind === 'branch' ? commit : undefined
  }

  /** rad's numbers for the notifications of one patch or issue, of one item by its key, or of all. */
  numbersOf(which?: Subject | string): string[] {
    const key = typeof which === 'object' ? keyOf(which) : which
    return this.rows.filter((row) => key === undefined || itemKey(row) === key).map(({ number }) => number)
  }

  /** The numbers of all that one peer sent, and of all about what they opened. */
  spamNumbers(nid: string, subjects: readonly Subject[]): string[] {
    const [keys, from] = [new Set(subjects.map(keyOf)), new Set([nid])]
    return this.rows.filter((row) => this.isFrom(row, from) || keys.has(itemKey(row))).map(({ number }) => number)
  }

  async clear(numbers: readonly string[]): Promise<void> {
    await clearInbox(this.sources.profile.rad, numbers).finally(this.reload)
  }

  private get rows(): readonly InboxRow[] {
    return this.list.value?.rows ?? []
  }

  private senders(row: InboxRow): string[] {
    return row.sender === undefined ? (this.facts.value?.guessSenders(row) ?? []) : [row.sender]
  }

  /** Whether it can only be from these peers. */
  private isFrom(row: InboxRow, nids: ReadonlySet<string>): boolean {
    const senders = nids.size > 0 ? this.senders(row) : []
    return senders.length > 0 && senders.every((nid) => nids.has(nid))
  }

  private revisionOf({ kind, tip }: InboxItem) {
    return kind === 'identity' ? this.facts.value?.identity()?.revisions.find(({ id }) => id === tip) : undefined
  }

  private awaitsVote(item: InboxItem): boolean {
    const [{ nid }, identity, revision] = [this.sources.profile, this.facts.value?.identity(), this.revisionOf(item)]
    if (identity && revision) return mayVote(identity, revision, nid)
    return item.state === 'active' && (this.delegates?.includes(nid) ?? true)
  }
}
