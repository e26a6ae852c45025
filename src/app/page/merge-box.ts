import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import { openDiffs } from '../../editor/diffs/open'
import { closeEditorsIn, completeInMergeEditor, forgetWorktree, openConflictFile } from '../../editor/merge-editor'
import { busy, confirm, mention } from '../../editor/notify'
import { saveFilesIn, unsavedFiles } from '../../editor/unsaved'
import { changedFiles } from '../../git/changes'
import type { Patch, Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { MergeMethod } from '../../model/merging/landing'
import type { BoxMethod, Handlers } from '../../protocol/messages'
import type { BoxView } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import { FileWatch } from '../../system/file-watch'
import { derive, disposeAll, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'
import { pickCopy } from '../pick'
import { asMerger, loadMerging, tellResult } from '../tasks/merger'

export interface MergeBox extends Disposable {
  view(): BoxView | undefined
  handlers: Pick<Handlers, BoxMethod>
}

async function allLeftovers(repository: Repository, patch: Patch) {
  const { leftoversOf } = await loadMerging()
  const copies = vscode.workspace.isTrusted ? repository.copies.value : []
  const found = await Promise.all(
    copies.map(async (copy) =>
      (await leftoversOf(repository, copy, patch).catch(() => [])).map((branch) => ({ copy, ...branch })),
    ),
  )
  return [...new Map(found.flat().map((branch) => [branch.name, branch])).values()]
}

/** The host's end of the box on one patch's page. */
export function mergeBox(
  app: App,
  repository: Repository,
  id: string,
  shown: () => { patch: Patch; revision: Revision } | undefined,
): MergeBox {
  const { resolving, mergeChoices } = repository
  const root = resolving.worktree(id)
  const method = shallowRef<MergeMethod>()
  const changes = shallowRef(0)
  const reread = () => void changes.value++
  const watch = new FileWatch(
    app.scheduler,
    () => [resolving.recordFile(id), ...['index', 'MERGE_HEAD'].map((name) => join(root, '.git', name))],
    reread,
  )
  const box = derive(
    () => {
      const heads = repository.copies.value.map(({ head }) => head.value?.branch)
      return [
        shown()?.revision.id,
        shown()?.patch.status,
        method.value,
        changes.value,
        repository.reader.updated.value.count,
        !repository.project.value,
        heads,
      ].join()
    },
    async () => {
      const { readBox } = await loadMerging()
      const { patch, revision } = shown() ?? {}
      if (!patch || !revision || !repository.project.value) return undefined
      const [view, leftovers] = await Promise.all([
        readBox(repository, patch, revision, method.value),
        allLeftovers(repository, patch),
      ])
      return { ...view, leftovers: leftovers.map(({ name, heldBy }) => ({ name, worktree: heldBy })) }
    },
  )
  const planFor = (purpose: 'merge' | 'rebase') => box.result.value?.[purpose === 'merge' ? 'landing' : 'rebasing']
  const openFile = async (path: string) => {
    const { hasTwoSides } = await loadMerging()
    await openConflictFile(root, path, await hasTwoSides(repository, id, path))
  }

  const handlers: MergeBox['handlers'] = {
    chooseMethod: async (choice) => {
      method.value = choice.method
      if (!['agree', 'record'].includes(choice.method)) await mergeChoices.setMethod(choice.method)
    },
    editMergeMessage: async (edit) => {
      await mergeChoices.setMessage(id, edit.method, edit.text)
      if (edit.text === undefined) reread()
    },
    merge: async (request) => {
      const { mergePatch } = await loadMerging()
      const copy = await pickCopy(app, repository, {})
      const result = await asMerger(app, repository, copy, 'Merging the patch', (merger) =>
        mergePatch(merger, { ...request, patch: id }),
      ).finally(reread)
      await forgetWorktree(root)
      tellResult(repository, result)
    },
    rebase: async ({ key }) => {
      const { rebasePatch } = await loadMerging()
      const copy = await pickCopy(app, repository, {})
      await asMerger(app, repository, copy, 'Rebasing the patch', (merger) => rebasePatch(merger, id, key)).finally(
        reread,
      )
      await forgetWorktree(root)
    },
    resolve: async (request) => {
      requireTrust(app)
      const conflict = planFor(request.for)?.conflict
      if (!conflict) throw new Failure('moved', 'It does not conflict any more.')
      if (box.result.value?.resolving) {
        const detail = 'What you have done on the conflict that is open now is lost.'
        if (!(await confirm('Start resolving again?', detail, 'Start Again'))) return
        await closeEditorsIn(root)
      }
      const { beginResolving } = await loadMerging()
      const open = await busy('Preparing the conflict', () => beginResolving(repository, id, conflict))
      reread()
      const [first] = open.remaining
      if (first !== undefined) await openFile(first)
    },
    resolveFile: async ({ path, how }) => {
      requireTrust(app)
      if (how === 'open') return openFile(path)
      if (!box.result.value?.resolving?.remaining.includes(path)) return
      const file = join(root, path)
      if (how === 'edited' && (await completeInMergeEditor(file))) return
      // Unsaved text would later be saved over the side that is taken.
      await (how === 'edited' ? saveFilesIn(file) : closeEditorsIn(file))
      const { settleFile } = await loadMerging()
      await settleFile(repository, id, path, how)
      reread()
    },
    showResult: async (request) => {
      const { onto, tree } = planFor(request.for) ?? {}
      if (onto === undefined || tree === undefined) return
      const scratch = await repository.diffs.scratch()
      const side = { dir: scratch.dir }
      await openDiffs(
        { title: 'as it would land', old: side, new: side },
        await changedFiles(scratch, onto, tree),
        shown()?.patch.title ?? '',
      )
    },
    deleteBranch: async ({ name }) => {
      requireTrust(app)
      const { deleteLeftover } = await loadMerging()
      const patch = repository.require({ kind: 'patch', id })
      const found = (await allLeftovers(repository, patch)).find((branch) => branch.name === name)
      reread()
      const folder = found?.copy.head.value?.branch === name ? found.copy.root : found?.heldBy
      if (!found || (folder !== undefined && unsavedFiles(folder).length > 0))
        throw new Failure('moved', `${name} now holds more than the patch, so it stays.`)
      await deleteLeftover(repository, found.copy, patch, name).finally(reread)
      mention(`Deleted ${name}`)
    },
  }
  return {
    handlers,
    view: () => box.result.value,
    dispose: () => {
      disposeAll([watch, box])
    },
  }
}
