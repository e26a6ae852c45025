import { shallowRef } from '@vue/reactivity'
import { changedFiles } from '../../git/changes'
import type { Patch, Revision } from '../../model/cobs/patch'
import type { Landing, MergeMethod, Rebasing } from '../../model/merging/landing'
import type { BoxMethod, Handlers } from '../../protocol/messages'
import type { BoxView } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import { derive, disposeAll, type Disposable } from '../../system/reactive'
import { readBox } from '../../writing/merging/box'
import { mergePatch } from '../../writing/merging/merge'
import { rebasePatch } from '../../writing/rebasing'
import type { App } from '../app'
import { pickCopy } from '../pick'
import { asMerger, tellResult } from '../tasks/merger'
import { conflictBox } from './conflict-box'

export interface MergeBox extends Disposable {
  view(): BoxView | undefined
  handlers: Pick<Handlers, BoxMethod>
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
  const conflicts = conflictBox(
    app,
    repository,
    id,
    (purpose): Landing | Rebasing | undefined => planFor(purpose),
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
      const { patch, revision } = shown() ?? {}
      if (!patch || !revision || !repository.project.value) return undefined
      const view = await readBox(repository, patch, revision, method.value)
      return { ...view, ...(await conflicts.read(patch, [view.landing?.conflict, view.rebasing?.conflict])) }
    },
  )
  const planFor = (purpose: 'merge' | 'rebase') => box.result.value?.[purpose === 'merge' ? 'landing' : 'rebasing']

  const handlers: MergeBox['handlers'] = {
    ...conflicts.handlers,
    chooseMethod: async (choice) => {
      method.value = choice.method
      if (!['agree', 'record'].includes(choice.method)) await mergeChoices.setMethod(choice.method)
    },
    editMergeMessage: async (edit) => {
      await mergeChoices.setMessage(id, edit.method, edit.text)
      if (edit.text === undefined) reread()
    },
    merge: async (request) => {
      const copy = await pickCopy(app, repository, {})
      const result = await asMerger(app, repository, copy, 'Merging the patch', (merger) =>
        mergePatch(merger, { ...request, patch: id }),
      ).finally(reread)
      await app.ui.mergeEditor.forget(root)
      tellResult(app, repository, result)
    },
    rebase: async ({ key }) => {
      const copy = await pickCopy(app, repository, {})
      await asMerger(app, repository, copy, 'Rebasing the patch', (merger) => rebasePatch(merger, id, key)).finally(
        reread,
      )
      await app.ui.mergeEditor.forget(root)
    },
    showResult: async (request) => {
      const { onto, tree } = planFor(request.for) ?? {}
      if (onto === undefined || tree === undefined) return
      const scratch = await repository.diffs.scratch()
      const side = { dir: scratch.dir }
      await app.ui.showDiffs(
        { title: 'as it would land', old: side, new: side },
        await changedFiles(scratch, onto, tree),
        shown()?.patch.title ?? '',
      )
    },
  }
  return {
    handlers,
    view: () => box.result.value,
    dispose: () => {
      disposeAll([conflicts, box])
    },
  }
}
