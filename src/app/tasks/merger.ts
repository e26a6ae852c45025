import { describeAgreement } from '../../model/merging/landing'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import type { Merger, MergeResult } from '../../writing/merging/land'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'

export function mergerOf(
  { queue, signer, ui }: App,
  repository: Repository,
  copy: WorkingCopy,
  signal?: AbortSignal,
): Merger {
  return { repository, copy, queue, signer, signal, hasUnsavedEdits: () => ui.unsavedFiles(copy.root).length > 0 }
}

/** Runs something that signs commits and runs the working copy's hooks, with progress that can be cancelled. */
export async function asMerger<T>(
  app: App,
  repository: Repository,
  copy: WorkingCopy,
  title: string,
  task: (merger: Merger) => Promise<T>,
): Promise<T> {
  requireTrust(app)
  await app.signer.unlock(repository.profile)
  return app.ui.cancellable(title, (signal) => task(mergerOf(app, repository, copy, signal)))
}

/** `subject` is for a merge that the person is not watching, as in "“Fix it” passed the tests and is". */
export function tellResult({ ui }: App, repository: Repository, result: MergeResult, subject?: string): void {
  const { branch, local, kept } = result
  const start = `${subject ?? 'The patch is'} merged into`
  const outcome =
    result.type === 'merged'
      ? `${start} ${branch}.`
      : `${start} your own ${branch}. ${describeAgreement(result.agreement, (nid) => repository.people.nameOf(nid))}.`
  const notes = [
    local.type === 'stayed' && `Your local ${branch} was left as it is. ${local.reason}`,
    kept !== undefined && `The commits that it replaced are kept on the branch ${kept}.`,
  ].filter(Boolean)
  if (result.type === 'merged' && notes.length === 0 && subject === undefined) ui.mention(outcome)
  else ui.inform([outcome, ...notes].join(' '))
}
