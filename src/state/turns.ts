import type { Ref } from '@vue/reactivity'
import { currentRevision, type Patch } from '../model/patch'
import { mayMerge } from '../model/permissions'
import { isReady, type Circumstances } from '../model/readiness'
import { turnOf, type Reason } from '../model/turn'
import { standingsOn, type Standing } from '../model/verdicts'
import type { Project } from '../radicle/project'
import type { SetAside } from '../saved/set-aside'
import type { CiVerdicts } from './ci-verdicts'
import type { Judgements } from './judgements'

/** Whose turn each patch of one repository is, and whether it is ready: the pure rules, given what is known now. */
export class Turns {
  constructor(
    readonly nid: string,
    private readonly project: Ref<Project | undefined>,
    private readonly ci: CiVerdicts,
    private readonly judgements: Judgements,
    readonly aside: SetAside,
  ) {}

  reason(patch: Patch): Reason | undefined {
    const me = { nid: this.nid, mayMerge: mayMerge(this, patch, this.project.value) }
    return turnOf(patch, me, this.circumstances(patch))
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

  private circumstances(patch: Patch): Circumstances {
    const { judgements } = this
    return {
      delegates: this.project.value?.delegates ?? [],
      onlyRebased: (from, to) => judgements.onlyRebased(patch, from, to),
      ci: (commit) => this.ci.of(commit, patch),
      conflicts: () => judgements.conflicts(patch),
      isHeldUp: () => judgements.beneath(patch).some(({ status }) => status !== 'merged'),
    }
  }
}
