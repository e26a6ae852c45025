import { existsSync } from 'node:fs'
import { findRevision, latestRevision, revisionNumber, type Patch, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { expandPath } from '../../radicle/locate'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { autorun, type Disposable } from '../../system/reactive'
import { checkOutRevision, switchToBranch } from '../../writing/checkout'
import type { App } from '../app'
import { explain } from './obstacles'

export interface Wanted {
  repository: Repository
  copy: WorkingCopy
  patch: Patch
  revision: Revision
}

function folderProblem(text: string): string | undefined {
  try {
    return existsSync(expandPath(text, process.env)) ? 'That folder exists already. Choose a new one.' : undefined
  } catch (error) {
    if (error instanceof Failure) return 'Give a full path, or one that starts with ~.'
    throw error
  }
}

export async function askForWorktree({ ui }: App, { copy, patch }: Wanted): Promise<string> {
  const usual = `${copy.root}-${shortId(patch.id)}`
  let value = usual
  for (let number = 2; existsSync(value); number++) value = `${usual}-${number}`
  return expandPath(
    await ui.input({ prompt: 'The folder for the new worktree', value, problem: folderProblem }),
    process.env,
  )
}

/** Checks a revision out in the working copy, or in a new worktree of it, which is then opened. */
export async function checkOut(app: App, wanted: Wanted, worktree?: string): Promise<void> {
  const { ui } = app
  const { repository, copy, patch, revision } = wanted
  const operand = { ...repository.refOf(patch), revision: revision.id, root: copy.root }
  const result = await ui.busy('Checking out the patch', () =>
    checkOutRevision(repository, copy, patch, revision, worktree),
  )
  const elsewhere = { 'New Worktree': () => ui.execute('checkoutPatchInWorktree', operand) }
  if (explain(app, copy, result, () => ui.execute('checkoutPatch', operand), elsewhere) && worktree !== undefined)
    await ui.openFolder(worktree, true)
}

export async function checkOutDefaultBranch(app: App, repository: Repository, copy: WorkingCopy): Promise<void> {
  const { defaultBranch } = repository.requireProject()
  const result = await app.ui.busy(`Checking out ${defaultBranch}`, () =>
    copy.exclusively(() => switchToBranch(repository, copy, defaultBranch)),
  )
  explain(app, copy, result, () => app.ui.execute('checkoutDefaultBranch', { rid: repository.rid, root: copy.root }))
}

/** Offers to move on when a new revision of the checked-out patch arrives from someone else. */
export function offerNewRevisions({ ui, workspace }: App): Disposable {
  let known = new Map<string, Revision>()
  return autorun(() => {
    const now = new Map<string, Revision>()
    for (const repository of workspace.repositories.value) {
      for (const [id, copy] of repository.checkouts.byPatch.value) {
        const patch = repository.require({ kind: 'patch', id })
        const [before, latest] = [known.get(id), latestRevision(patch)]
        now.set(id, latest)
        const isNew =
          before &&
          revisionNumber(patch, latest.id) > revisionNumber(patch, before.id) &&
          findRevision(patch, before.id)
        if (!isNew || latest.author === repository.profile.nid || latest.head === copy.head.value?.commit) continue
        ui.inform(`“${truncate(patch.title, 60)}” has a new revision.`, {
          [`Check Out Revision ${revisionNumber(patch, latest.id)}`]: () =>
            ui.execute('checkoutPatch', { ...repository.refOf(patch), root: copy.root }),
        })
      }
    }
    known = now
  })
}
