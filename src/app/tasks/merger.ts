import { describeAgreement } from '../../model/merging/landing'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import type { Merger, MergeResult } from '../../writing/merging/land'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'

/** Runs something that signs commits and runs the working copy's hooks, with progress that can be cancelled. */
export async function asMerger<T>(
  app: App,
  repository: Repository,
  copy: WorkingCopy,
  title: string,
  task: (merger: Merger) => Promise<T>,
): Promise<T> {
  const { queue, signer, ui } = app
  requireTrust(app)
  await signer.unlock(repository.profile)
  const hasUnsavedEdits = () => ui.unsavedFiles(copy.root).length > 0
  return ui.cancellable(title, (signal) => task({ repository, copy, queue, signer, signal, hasUnsavedEdits }))
}

export function tellResult({ ui }: App, repository: Repository, result: MergeResult): void {
  const { branch, local, kept } = result
  const outcome =
    result.type === 'merged'
      ? `The patch is merged into ${branch}.`
      : `Your part is done. ${describeAgreement(result.agreement, (nid) => repository.people.nameOf(nid))}.`
  const notes = [
    local.type === 'stayed' && `Your local ${branch} was left as it is. ${local.reason}`,
    kept !== undefined && `The commits that it replaced are kept on the branch ${kept}.`,
  ].filter(Boolean)
  if (result.type === 'merged' && notes.length === 0) ui.mention(outcome)
  else ui.inform([outcome, ...notes].join(' '))
}
