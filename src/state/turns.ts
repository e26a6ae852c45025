import { computed, type Ref } from '@vue/reactivity'
import { currentRevision, type Patch } from '../model/cobs/patch'
import { mayMerge } from '../model/cobs/permissions'
import { isReady, type Circumstances } from '../model/review/readiness'
import { turnOf, type Reason } from '../model/review/turn'
import { standingsOn, type Standing } from '../model/review/verdicts'
import type { Project } from '../radicle/project'
import type { SetAside } from '../saved/set-aside'
import type { CiVerdicts } from './ci-verdicts'
import type { MergeFacts } from './merge-facts'
import type { People } from './people'

/** Whose turn each patch of one repository is, and whether it is ready: the pure rules, given what is known now. */
export class Turns {
  /** Most reasons follow from a patch's history alone, and each drawing of the list asks for them all. */
  private readonly settled = new WeakMap<Patch, { project: Project | undefined; reason: Reason | undefined }>()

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
  ) {}

  reason(patch: Patch): Reason | undefined {
    if (this.people.isBlocked(patch.author)) return undefined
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

  isReady(patch: Patch): boolean {
    return isReady(patch, this.circumstances(patch))
  }

  standings(patch: Patch, revision = currentRevision(patch)): Standing[] {
    const { delegates, onlyRebased } = this.circumstances(patch)
    return standingsOn(patch, revision, delegates, onlyRebased)
  }

  /** `onAsked` is told when something is asked that can change while the patch and the project do not. */
  private circumstances(patch: Patch, onAsked?: () => unknown): Circumstances {
    const ask = () => (onAsked?.(), { ci: this.ci, mergeFacts: this.mergeFacts })
    return {
      delegates: this.project.value?.delegates ?? [],
      onlyRebased: (from, to) => ask().mergeFacts.onlyRebased(patch, from, to),
      ci: (commit) => ask().ci.of(commit, patch),
      conflicts: () => ask().mergeFacts.conflicts(patch),
      isHeldUp: () => ask().mergeFacts.lower(patch, ({ status }) => status !== 'merged') !== undefined,
    }
  }
}
