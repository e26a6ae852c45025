import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import { pickPatch } from '../../app/pick'
import { asMerger, tellResult } from '../../app/tasks/merger'
import type { Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { setContext } from '../../editor/commands'
import { closeEditorsIn, forgetWorktree } from '../../editor/merge-editor'
import { confirm, inform } from '../../editor/notify'
import type { Pages } from '../../editor/pages/pages'
import { onPress } from '../../editor/status-item'
import { saveFilesIn } from '../../editor/unsaved'
import { isActive, latestRevision } from '../../model/cobs/patch'
import { mayMerge } from '../../model/cobs/permissions'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { autorun } from '../../system/reactive'
import { continueInWorkingCopy, undoInWorkingCopy } from '../../writing/merging/in-working-copy'
import { finishResolving } from '../../writing/merging/resolution'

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
  const pickUnderWay = async ({ root, id }: Operand) => {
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
    parts: [item, status],
    commands: {
      mergePatch: command('merge the patch', async (operand) => {
        const { repository, patch, revision } = await pickPatch(app, operand, (found, { actor, project }) =>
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
      rebasePatch: command('rebase the patch', async (operand) => {
        const { repository, patch } = await pickPatch(
          app,
          operand,
          (found, { actor }) => isActive(found) && found.author === actor.nid,
        )
        showBox(repository, patch.id, latestRevision(patch).id)
      }),
      continueMerge: command('continue the merge', async (operand) => {
        const { repository, patch, copy } = await pickUnderWay(operand)
        if (copy) {
          tellResult(app, repository, await asMerger(app, repository, copy, 'Merging the patch', continueInWorkingCopy))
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
      undoMerge: command('undo the merge', async (operand) => {
        const { repository, patch, copy } = await pickUnderWay(operand)
        const detail = 'Conflicts that you resolved for it are lost. Your other work stays as it is.'
        if (!(await confirm('Undo the merge?', detail, 'Undo Merge'))) return
        if (!copy) {
          await forgetWorktree(repository.resolving.worktree(patch))
          await repository.resolving.remove(patch)
          return
        }
        const { forgotten, kept } = await undoInWorkingCopy(repository, copy)
        if (forgotten) inform('git no longer holds that merge, so it is forgotten. Nothing was changed.')
        if (kept !== undefined) inform(`What you committed during the merge is kept on the branch ${kept}.`)
      }),
    },
  }
}
