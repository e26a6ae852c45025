import { neighbourOf } from '../../compare/stacks'
import { isActive, type Patch, type Revision } from '../../model/cobs/patch'
import { mayMerge } from '../../model/cobs/permissions'
import { failedWith, messageOf } from '../../model/failure'
import type { Agreement, MergeMethod } from '../../model/merging/landing'
import type { BoxView } from '../../protocol/box'
import type { Repository } from '../../state/repository'
import { planRebase } from '../rebasing'
import { planMerge } from './plan'
import { agreementOn } from './target'

function without(nid: string, { merged, needed, others }: Agreement): Agreement {
  return { merged, needed: Math.max(0, needed - 1), others: others.filter((other) => other !== nid) }
}

/** What git says for the box of an open patch. Of the working copy's, it runs only the merge drivers, once trusted. */
export async function readBox(
  repository: Repository,
  patch: Patch,
  revision: Revision,
  method?: MergeMethod,
): Promise<BoxView> {
  const { nid } = repository.profile
  const agreement = agreementOn(repository, patch)
  // With one's own merge recorded and nobody else needed, the patch is open only because its push did not finish.
  const hasDoneOwnPart = agreement.merged.includes(nid) && agreement.needed > 0
  const may = mayMerge(repository.actor, patch, repository.project.value) && !hasDoneOwnPart
  const box: BoxView = {
    mayMerge: may,
    agreement: may ? without(nid, agreement) : agreement,
    lowers: {},
    above: [],
    leftovers: [],
  }
  if (!isActive(patch)) return box
  try {
    const [{ landing, stacks }, rebase] = await Promise.all([
      // For someone who cannot merge, only the plain merge matters, as on the row. A squash is just that.
      planMerge(repository, patch.id, revision.id, may ? method : 'squash'),
      planRebase(repository, patch.id).catch(() => undefined),
    ])
    return {
      ...box,
      landing,
      above: stacks.above(patch).map(neighbourOf),
      rebasing: rebase?.rebasing,
      editedMessage: await repository.mergeChoices.message(patch.id, landing.method),
    }
  } catch (error) {
    return { ...box, problem: { reason: messageOf(error), canFetch: failedWith(error, 'missing-commits') } }
  }
}
