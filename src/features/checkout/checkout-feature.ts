import { existsSync } from 'node:fs'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import { chooseRevision, pickCopy, pickPatch, pickRepository } from '../../app/pick'
import { explain } from '../../app/tasks/obstacles'
import type { Feature } from '../../editor/app'
import { input } from '../../editor/ask'
import { execute } from '../../editor/commands'
import { busy, inform } from '../../editor/notify'
import { openFolder } from '../../editor/ui'
import { findRevision, latestRevision, revisionNumber, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { expandPath } from '../../radicle/locate'
import { autorun, type Disposable } from '../../system/reactive'
import { checkOutRevision, switchToBranch } from '../../writing/checkout'

function folderProblem(text: string): string | undefined {
  try {
    return existsSync(expandPath(text, process.env)) ? 'That exists already.' : undefined
  } catch (error) {
    if (error instanceof Failure) return 'Give a full path, or one that starts with ~.'
    throw error
  }
}

/** Offers to move on when a new revision of the checked-out patch arrives from someone else. */
function offerNewRevisions({ workspace }: App): Disposable {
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
        inform(`“${truncate(patch.title, 60)}” has a new revision.`, {
          [`Check Out Revision ${revisionNumber(patch, latest.id)}`]: () =>
            execute('checkoutPatch', { ...repository.refOf(patch), root: copy.root }),
        })
      }
    }
    known = now
  })
}

export function checkoutFeature(app: App): Feature {
  const checkOut = async (asked: Operand, how: { askRevision?: boolean; inWorktree?: boolean }) => {
    const picked = await pickPatch(app, asked)
    const { repository, patch } = picked
    const revision = how.askRevision
      ? await chooseRevision(app, repository, patch, 'Check out which revision?')
      : picked.revision
    const copy = await pickCopy(app, repository, asked)
    const operand = { ...repository.refOf(patch), revision: revision.id, root: copy.root }
    const question = {
      prompt: 'The folder for the new worktree',
      value: `${copy.root}-${shortId(patch.id)}`,
      problem: folderProblem,
    }
    const worktree = how.inWorktree ? expandPath(await input(question), process.env) : undefined
    const result = await busy('Checking out the patch', () =>
      checkOutRevision(repository, copy, patch, revision, worktree),
    )
    const elsewhere = { 'New Worktree': () => execute('checkoutPatchInWorktree', operand) }
    if (explain(app, copy, result, () => execute('checkoutPatch', operand), elsewhere) && worktree !== undefined)
      await openFolder(worktree, true)
  }

  return {
    parts: [offerNewRevisions(app)],
    commands: {
      checkoutPatch: command('check out the patch', (operand) => checkOut(operand, {})),
      checkoutPatchRevision: command('check out the revision', (operand) => checkOut(operand, { askRevision: true })),
      checkoutPatchInWorktree: command('make the worktree', (operand) => checkOut(operand, { inWorktree: true })),
      checkoutDefaultBranch: command('check out the default branch', async (operand) => {
        const repository = await pickRepository(app, operand)
        const copy =
          repository.checkouts.byPatch.value.get(operand.id ?? '') ?? (await pickCopy(app, repository, operand))
        const { defaultBranch } = repository.requireProject()
        const result = await busy(`Checking out ${defaultBranch}`, () =>
          copy.exclusively(() => switchToBranch(repository, copy, defaultBranch)),
        )
        explain(app, copy, result, () => execute('checkoutDefaultBranch', { rid: repository.rid, root: copy.root }))
      }),
    },
  }
}
