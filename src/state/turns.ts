import { computed, type Ref } from '@vue/reactivity'
import { mentions } from '../model/cobs/mentions'
import { currentRevision, isActive, latestRevision, type Patch } from '../model/cobs/patch'
import { mayMerge } from '../model/cobs/permissions'
import { isReady, type Circumstances } from '../model/review/readiness'
import { turnOf, type Reason } from '../model/review/turn'
import { standingsOn, type Standing } from '../model/review/verdicts'
import type { Project } from '../radicle/project'
import type { SetAside } from '../saved/set-aside'
import type { CiVerdicts } from './ci-verdicts'
import type { MergeFacts } from './merge-facts'
import type { MergeQueue } from './merge-queue'
import type { People } from './people'

/** Whose turn each patch of one repository is, and whether it is ready: the pure rules, given what is known now. */
export class Turns {
  /** Most reasons follow from a patch's history alone, and each drawing of the list asks for them all. */
  private readonly settled = new WeakMap<Patch, { project: Project | undefined; reason: Reason | undefined }>()

  /**
   * The heads of the patches that have landed, by their ids. When the target moves, the last answer holds until the
   * next, so that no row jumps. It stays the same map while it says the same, since every row reads it.
   */
  private readonly landed = computed<ReadonlyMap<string, string>>((before) => {
    const { mergeFacts } = this
    const heads = new Map<string, string>()
    for (const patch of this.patches.value.filter(isActive)) {
      const { head } = latestRevision(patch)
      if (mergeFacts.hasLanded(patch) ?? (before?.get(patch.id) === head && mergeFacts.isJudging(patch)))
        heads.set(patch.id, head)
    }
    return before?.size === heads.size && [...heads].every(([id, head]) => before.get(id) === head) ? before : heads
  })

  private readonly wasJudged = computed<boolean>((before) => {
    if (before) return true
    const active = this.patches.value.filter(isActive)
    // This has git asked about all of them together.
    void this.landed.value
    return active.length > 0 && !active.some((patch) => this.mergeFacts.isJudging(patch))
  })

  /** The open patches on which it is the user's turn. */
  readonly mine = computed(() => this.patches.value.filter((patch) => patch.status === 'open' && this.isMine(patch)))

  constructor(
    readonly nid: string,
    private readonly patches: Ref<readonly Patch[]>,
    private readonly project: Ref<Project | undefined>,
    private readonly ci: CiVerdicts,
    private readonly mergeFacts: MergeFacts,
    readonly aside: SetAside,
    private readonly people: People,
    private readonly queue: MergeQueue,
  ) {}

  /** Whether git has said, for the first time, which patches have landed or conflict. No count is true before that. */
  get isJudged(): boolean {
    return this.wasJudged.value || !this.patches.value.some(isActive)
  }

  /** False until it is known. */
  hasLanded(patch: Patch): boolean {
    const head = this.landed.value.get(patch.id)
    return head !== undefined && isActive(patch) && head === latestRevision(patch).head
  }

  /** Whether it has landed, and the user has the right to record that and has not. */
  mayMarkMerged(patch: Patch): boolean {
    const isMarked = patch.merges.some(({ author }) => author === this.nid)
    return !isMarked && mayMerge(this, patch, this.project.value) && this.hasLanded(patch)
  }

  /** Whether the user can put it into the merge queue. What would stop it there is found out when they try. */
  mayQueue(patch: Patch): boolean {
    return mayMerge(this, patch, this.project.value) && !this.queue.has(patch.id) && !this.hasLanded(patch)
  }

  reason(patch: Patch): Reason | undefined {
    if (this.people.isBlocked(patch.author) || this.hasLanded(patch)) return undefined
    // The list has groups of its own for what is in the merge queue, or has failed there.
    if (this.queue.has(patch.id) || this.queue.hasFailed(patch)) return undefined
    const project = this.project.value
    const known = this.settled.get(patch)
    if (known && known.project === project) return known.reason
    let asked = 0
    const circumstances = this.circumstances(patch, () => asked++)
    const reason = turnOf(patch, { nid: this.nid, mayMerge: mayMerge(this, patch, project) }, circumstances)
    if (asked === 0) this.settled.set(patch, { project, reason })
    return reason
  }

  /** Whether it is the user's turn, and they have not set it aside. */
  isMine(patch: Patch): boolean {
    const reason = this.reason(patch)
    return reason !== undefined && !this.aside.has(patch, reason)
  }

  isAside(patch: Patch): boolean {
    return patch.status === 'open' && !this.hasLanded(patch) && this.aside.has(patch, this.reason(patch))
  }

  /** Why it is another person's turn, as far as this device can tell. */
  reasonFor(patch: Patch, nid: string): Reason | undefined {
    if (this.hasLanded(patch)) return undefined
    return turnOf(patch, { nid, mayMerge: mayMerge({ nid }, patch, this.project.value) }, this.circumstances(patch))
  }

  isReady(patch: Patch): boolean {
    return isReady(patch, this.circumstances(patch)) && !this.hasLanded(patch) && !this.queue.hasFailed(patch)
  }

  standings(patch: Patch, revision = currentRevision(patch)): Standing[] {
    const { delegates, onlyRebased } = this.circumstances(patch)
    return standingsOn(patch, revision, delegates, onlyRebased)
  }

  /** `onAsked` is told when something is asked that can change while the patch and the project do not. */
  private circumstances(patch: Patch, onAsked?: () => unknown): Circumstances {
    const ask = () => (onAsked?.(), { ci: this.ci, mergeFacts: this.mergeFacts, people: this.people })
    return {
      delegates: this.project.value?.delegates ?? [],
      onlyRebased: (from, to) => ask().mergeFacts.onlyRebased(patch, from, to),
      ci: (commit) => ask().ci.of(commit, patch),
      conflicts: () => ask().mergeFacts.conflicts(patch),
      mentions: ({ author, body }, nid) =>
        body.includes('@') && !ask().people.isBlocked(author) && mentions(body, nid, this.people.names.value),
      isHeldUp: () => ask().mergeFacts.lower(patch, ({ status }) => status !== 'merged') !== undefined,
    }
  }
}
