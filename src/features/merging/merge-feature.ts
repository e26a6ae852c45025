import * as vscode from 'vscode'
import type { App, Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { command, setContext } from '../../editor/commands'
import { confirm, inform } from '../../editor/notify'
import { pickPatch } from '../../app/pick'
import { onPress } from '../../editor/status-item'
import type { Target } from '../../app/commands/operand'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { isActive, latestRevision } from '../../model/cobs/patch'
import { mayMerge } from '../../model/cobs/permissions'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { autorun } from '../../system/reactive'
import type { Pages } from '../../editor/pages/pages'
import { closeEditorsIn, forgetWorktree, saveFilesIn } from '../../editor/merge-editor'
import { asMerger, loadMerging, tellResult } from '../../app/tasks/merger'

/** Conflicts being resolved in a worktree of our own, or with `copy`, a merge that release 1.0 began there. */
interface UnderWay {
  repository: Repository
  patch: string
  copy?: WorkingCopy
}

/** The commands that lead to the merge box, and those that go on with a merge or give it up. */
export function mergeFeature(app: App, pages: Pages): Feature {
  const underWay = (): UnderWay[] =>
    app.workspace.repositories.value.flatMap((repository) => [
      ...repository.copies.value.flatMap((copy) => {
        const patch = copy.merge.record.value?.patch
        return patch === undefined ? [] : { repository, patch, copy }
      }),
      ...[...repository.resolving.records.keys()].map((patch) => ({ repository, patch })),
    ])
  const pickUnderWay = async ({ root, id }: Target) => {
    const merges = underWay().filter(
      ({ copy, patch }) => [undefined, copy?.root ?? root].includes(root) && [undefined, patch].includes(id),
    )
    const [first, second] = merges
    if (!first) throw new Failure('invalid', 'No merge of a patch is under way.')
    const choices = merges.map((value) => ({
      value,
      label: value.repository.patches.get(value.patch)?.title ?? shortId(value.patch),
      description: value.copy?.root,
    }))
    return second ? choose('Which merge?', choices) : first
  }
  const showBox = (repository: Repository, id: string, revision = '') => {
    pages.open({ type: 'cob', rid: repository.rid, kind: 'patch', id }, { merge: revision })
  }

  const item = vscode.window.createStatusBarItem('radicle.merge', vscode.StatusBarAlignment.Left, 48)
  item.name = 'Radicle Merge'
  item.tooltip = 'Nothing is pushed yet. Click to go on, or run “Radicle: Undo Merge”.'
  item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground')
  const status = autorun(() => {
    const [merge] = underWay()
    setContext('merging', merge !== undefined)
    if (!merge) {
      item.hide()
      return
    }
    item.text = `$(git-merge) Merging patch ${shortId(merge.patch)}`
    onPress(item, 'viewPatchDetails', { rid: merge.repository.rid, id: merge.patch })
    item.show()
  })

  return {
    needsTrust: true,
    parts: [item, status],
    commands: {
      mergePatch: command('merge the patch', async (target) => {
        const { repository, patch, revision } = await pickPatch(app, target, (found, { actor, project }) =>
          mayMerge(actor, found, project.value),
        )
        if (!isActive(patch)) throw new Failure('invalid', `The patch is ${patch.status}.`)
        if (!mayMerge(repository.actor, patch, repository.requireProject()))
          throw new Failure(
            'invalid',
            `The repository’s rules do not let you move ${repository.targetBranchOf(patch)}.`,
          )
        showBox(repository, patch.id, revision.id)
      }),
      rebasePatch: command('rebase the patch', async (target) => {
        const { repository, patch } = await pickPatch(
          app,
          target,
          (found, { actor }) => isActive(found) && found.author === actor.nid,
        )
        showBox(repository, patch.id, latestRevision(patch).id)
      }),
      continueMerge: command('continue the merge', async (target) => {
        const { continueInWorkingCopy, finishResolving } = await loadMerging()
        const { repository, patch, copy } = await pickUnderWay(target)
        if (copy) {
          tellResult(repository, await asMerger(app, repository, copy, 'Merging the patch', continueInWorkingCopy))
          return
        }
        if ((await repository.resolving.read(patch))?.open) {
          const root = repository.resolving.worktree(patch)
          await saveFilesIn(root)
          await finishResolving(repository, patch)
          await closeEditorsIn(root)
        }
        showBox(repository, patch)
      }),
      undoMerge: command('undo the merge', async (target) => {
        const { repository, patch, copy } = await pickUnderWay(target)
        const detail = 'Conflicts that you resolved for it are lost. Your other work stays as it is.'
        if (!(await confirm('Undo the merge?', detail, 'Undo Merge'))) return
        if (!copy) {
          await forgetWorktree(repository.resolving.worktree(patch))
          await repository.resolving.remove(patch)
          return
        }
        const { undoInWorkingCopy } = await loadMerging()
        const { forgotten, kept } = await undoInWorkingCopy(repository, copy)
        if (forgotten) inform('git no longer holds that merge, so it is forgotten. Nothing was changed.')
        if (kept !== undefined) inform(`What you committed during the merge is kept on the branch ${kept}.`)
      }),
    },
  }
}
