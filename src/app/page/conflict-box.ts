import { join } from 'node:path'
import { conflictKey } from '../../compare/replay'
import { isActive, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { Conflict } from '../../model/merging/landing'
import type { ConflictMethod, Leftover, ResolvingView } from '../../protocol/conflicts'
import type { Handlers } from '../../protocol/messages'
import type { Repository } from '../../state/repository'
import { FileWatch } from '../../system/file-watch'
import type { Disposable } from '../../system/reactive'
import { deleteLeftover, leftoversOf } from '../../writing/merging/leftovers'
import { beginResolving, hasTwoSides, openConflict, settleFile } from '../../writing/merging/resolution'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'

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

/** The part of the box that is about resolving a conflict, and about the branches that a merged patch leaves. */
export function conflictBox(
  app: App,
  repository: Repository,
  id: string,
  conflictFor: (purpose: 'merge' | 'rebase') => Conflict | undefined,
  reread: () => void,
): ConflictBox {
  const { ui } = app
  const { resolving } = repository
  const root = resolving.worktree(id)
  const watch = new FileWatch(
    app.scheduler,
    () => [resolving.recordFile(id), ...['index', 'MERGE_HEAD'].map((name) => join(root, '.git', name))],
    reread,
  )
  const openFile = async (path: string) => {
    await ui.mergeEditor.open(root, path, await hasTwoSides(repository, id, path))
  }
  return {
    read: async (patch, current) => {
      const [open, leftovers] = await Promise.all([
        isActive(patch) ? openConflict(repository, id) : undefined,
        allLeftovers(app, repository, patch),
      ])
      const keys = current.flatMap((conflict) => (conflict ? conflictKey(conflict) : []))
      return {
        resolving: open && { files: open.files, remaining: open.remaining, stale: !keys.includes(conflictKey(open)) },
        leftovers: leftovers.map(({ name, heldBy }) => ({ name, worktree: heldBy })),
      }
    },
    handlers: {
      resolve: async (request) => {
        requireTrust(app)
        const conflict = conflictFor(request.for)
        if (!conflict) throw new Failure('moved', 'It does not conflict any more.')
        if (await openConflict(repository, id)) {
          const detail = 'What you have done on the conflict that is open now is lost.'
          if (!(await ui.confirm('Start resolving again?', detail, 'Start Again'))) return
          await ui.mergeEditor.close(root)
        }
        const open = await ui.busy('Preparing the conflict', () => beginResolving(repository, id, conflict))
        reread()
        const [first] = open.remaining
        if (first !== undefined) await openFile(first)
      },
      resolveFile: async ({ path, how }) => {
        requireTrust(app)
        if (how === 'open') return openFile(path)
        if (!(await openConflict(repository, id))?.remaining.includes(path)) return
        const file = join(root, path)
        if (how === 'edited' && (await ui.mergeEditor.complete(file))) return
        // Unsaved text would later be saved over the side that is taken.
        await (how === 'edited' ? ui.saveFiles(file) : ui.mergeEditor.close(file))
        await settleFile(repository, id, path, how)
        reread()
      },
      deleteBranch: async ({ name }) => {
        requireTrust(app)
        const patch = repository.require({ kind: 'patch', id })
        const found = (await allLeftovers(app, repository, patch)).find((branch) => branch.name === name)
        reread()
        const folder = found?.copy.head.value?.branch === name ? found.copy.root : found?.heldBy
        if (!found || (folder !== undefined && ui.unsavedFiles(folder).length > 0))
          throw new Failure('moved', `${name} now holds more than the patch, so it stays.`)
        await deleteLeftover(repository, found.copy, patch, name).finally(reread)
        ui.mention(`Deleted ${name}`)
      },
    },
    dispose: () => {
      watch.dispose()
    },
  }
}
