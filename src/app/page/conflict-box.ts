import { join } from 'node:path'
import { conflictKey } from '../../compare/combine'
import { isActive, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { lowerPatch } from '../../model/merging/conflicts'
import type { Conflict, Landing, Rebasing } from '../../model/merging/landing'
import type { ConflictMethod, Leftover, ResolvingView } from '../../protocol/conflicts'
import type { Handlers } from '../../protocol/messages'
import type { Repository } from '../../state/repository'
import { FileWatch } from '../../system/file-watch'
import type { Disposable } from '../../system/reactive'
import { statesOf } from '../../writing/merging/file-states'
import { deleteLeftover, leftoversOf } from '../../writing/merging/leftovers'
import { planMerge } from '../../writing/merging/plan'
import { openConflict } from '../../writing/merging/resolution'
import { planRebase } from '../../writing/rebasing'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'
import { keepWholeSide, markResolved, openConflicted, startResolving } from '../tasks/resolving'

export interface ConflictBox extends Disposable {
  /** `current` holds the conflicts that a merge and a rebase of the patch meet now. */
  read(
    patch: Patch,
    current: readonly (Conflict | undefined)[],
  ): Promise<{ resolving: ResolvingView | undefined; leftovers: Leftover[] }>
  handlers: Pick<Handlers, ConflictMethod>
}

async function allLeftovers(app: App, repository: Repository, patch: Patch) {
  const copies = app.isTrusted() ? repository.copies.value : []
  const found = await Promise.all(
    copies.map(async (copy) =>
      (await leftoversOf(repository, copy, patch).catch(() => [])).map((branch) => ({ copy, ...branch })),
    ),
  )
  return [...new Map(found.flat().map((branch) => [branch.name, branch])).values()]
}

async function readResolving(
  repository: Repository,
  patch: Patch,
  current: readonly (Conflict | undefined)[],
): Promise<ResolvingView | undefined> {
  const open = await openConflict(repository, patch.id)
  const record = await repository.resolving.read(patch.id)
  const onto = open?.onto ?? repository.targetBranchOf(patch)
  if (!record) return undefined
  if (!isActive(patch)) return { onto, files: [], stale: false, halted: true }
  if (!open) return undefined
  const files = (await statesOf(open)).map(({ file: { path, kind }, state, doubt, kept }) => ({
    path,
    kind,
    state,
    doubt,
    kept,
  }))
  const isCurrent = current.some((conflict) => conflict && conflictKey(conflict) === conflictKey(open))
  return { onto, files, stale: !isCurrent, halted: false }
}

/** A plan that has been shown for a while can name commits of a scratch repository that was deleted since. */
async function planAgain(repository: Repository, id: string, shown: Landing | Rebasing | undefined) {
  if (!shown) return undefined
  if ('method' in shown) return (await planMerge(repository, id, shown.revision, shown.method)).landing
  return (await planRebase(repository, id))?.rebasing
}

/** The part of the box that is about resolving a conflict, and about the branches that a merged patch leaves. */
export function conflictBox(
  app: App,
  repository: Repository,
  id: string,
  planFor: (purpose: 'merge' | 'rebase') => Landing | Rebasing | undefined,
  reread: () => void,
): ConflictBox {
  const { ui } = app
  const { resolving } = repository
  const ids = { rid: repository.rid, id }
  const root = resolving.worktree(id)
  const watch = new FileWatch(
    app.scheduler,
    () => [resolving.recordFile(id), ...['index', 'MERGE_HEAD'].map((name) => join(root, '.git', name))],
    reread,
  )
  return {
    read: async (patch, current) => {
      const [view, leftovers] = await Promise.all([
        readResolving(repository, patch, current),
        allLeftovers(app, repository, patch),
      ])
      return { resolving: view, leftovers: leftovers.map(({ name, heldBy }) => ({ name, worktree: heldBy })) }
    },
    handlers: {
      resolve: async (request) => {
        const plan = await planAgain(repository, id, planFor(request.for))
        if (!plan?.conflict) throw new Failure('moved', 'It does not conflict any more.')
        const branch = repository.targetBranchOf(repository.require({ kind: 'patch', id }))
        const isOnLower = !('method' in plan) && plan.beneath !== undefined
        await startResolving(app, ids, plan.conflict, isOnLower ? lowerPatch : branch).finally(reread)
      },
      resolveFile: async ({ path, how }) => {
        const file = { ...ids, path }
        if (how === 'open') await openConflicted(app, file)
        else await (how === 'edited' ? markResolved(app, file) : keepWholeSide(app, file, how)).finally(reread)
      },
      deleteBranch: async ({ name }) => {
        requireTrust(app)
        const patch = repository.require({ kind: 'patch', id })
        const found = (await allLeftovers(app, repository, patch)).find((branch) => branch.name === name)
        reread()
        const folder = found?.copy.head.value?.branch === name ? found.copy.root : found?.heldBy
        if (!found || (folder !== undefined && ui.unsavedFiles(folder).length > 0))
          throw new Failure(
            'moved',
            `The branch ${name} was not deleted, because it now has work that is not in the patch.`,
          )
        await deleteLeftover(repository, found.copy, patch, name).finally(reread)
        ui.mention(`Deleted ${name}`)
      },
    },
    dispose: () => {
      watch.dispose()
    },
  }
}
