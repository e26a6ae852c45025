import * as vscode from 'vscode'
import type { App, Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { command, execute, setContext } from '../../editor/commands'
import { busy, confirm, inform, warn } from '../../editor/notify'
import { pickCopy, pickPatch } from '../../editor/pick'
import type { Target } from '../../editor/target'
import { failedWith, Failure, messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { mayMerge } from '../../model/permissions'
import { count, listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { autorun } from '../../system/reactive'
import { allow } from '../../writing/intents'
import { beginMerge, finishMerge, undoMerge } from '../../writing/merging'
import { askHowToMerge } from './merge-summary'
import { explain, showSourceControl } from './obstacles'

export function mergeFeature(app: App): Feature {
  const underWay = () =>
    app.workspace.repositories.value.flatMap((repository) =>
      repository.copies.value.flatMap((copy) =>
        copy.merge.record.value ? { repository, copy, record: copy.merge.record.value } : [],
      ),
    )
  const pickUnderWay = async ({ root, id }: Target) => {
    const merges = underWay().filter(
      ({ copy, record }) => [undefined, copy.root].includes(root) && [undefined, record.patch].includes(id),
    )
    const [first, second] = merges
    if (!first) throw new Failure('invalid', 'No merge of a patch is under way.')
    return second
      ? choose(
          'Which merge?',
          merges.map((value) => ({ value, label: value.copy.root })),
        )
      : first
  }

  const finish = async (repository: Repository, copy: WorkingCopy) => {
    const branch = copy.merge.record.value?.branch ?? ''
    const next = {
      'Continue Merge': () => execute('continueMerge', { root: copy.root }),
      'Undo Merge': () => execute('undoMerge', { root: copy.root }),
    }
    try {
      const result = await busy('Merging the patch', () => finishMerge(app.queue, repository, copy))
      if (result.type === 'merged') inform(`The patch is merged into ${branch}.`)
      else if (result.type === 'waiting')
        inform(
          `Your merge is recorded. ${count(result.delegatesNeeded, 'more delegate')} must merge it as the same commit.`,
        )
      else
        warn(
          `The merge has conflicts in ${listOf(result.files)}. Resolve and stage them, then continue. Nothing has been pushed.`,
          { 'Source Control': showSourceControl, ...next },
        )
    } catch (error) {
      if (!copy.merge.record.value) throw error
      app.log.error(`The merge stopped: ${messageOf(error)}`)
      const why = failedWith(error, 'cancelled') ? 'Your key stayed locked.' : messageOf(error)
      warn(`The merge is in your local ${branch}, but is not finished. ${why}`, next)
    }
  }

  const item = vscode.window.createStatusBarItem('radicle.merge', vscode.StatusBarAlignment.Left, 48)
  item.name = 'Radicle Merge'
  item.command = 'radicle.continueMerge'
  item.tooltip = 'The merge is not pushed yet. Click to continue it, or run “Radicle: Undo Merge”.'
  item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground')
  const status = autorun(() => {
    const [merge] = underWay()
    setContext('merging', merge !== undefined)
    item.text = `$(git-merge) Merging patch ${shortId(merge?.record.patch ?? '')}`
    if (merge) item.show()
    else item.hide()
  })

  return {
    needsTrust: true,
    parts: [item, status],
    commands: {
      mergePatch: command('merge the patch', async (target) => {
        const { repository, patch, revision } = await pickPatch(app, target, (found, { actor }) =>
          mayMerge(actor, found),
        )
        allow(repository.actor.isDelegate, 'a delegate')
        if (!mayMerge(repository.actor, patch)) throw new Failure('invalid', `The patch is ${patch.status}.`)
        const copy = await pickCopy(repository, target)
        const method = await askHowToMerge(repository, patch, revision)
        await app.signer.unlock(repository.profile)
        const begun = await busy('Merging the patch', () => beginMerge(repository, copy, patch, revision, method))
        const again = () =>
          execute('mergePatch', { ...repository.refOf(patch), revision: revision.id, root: copy.root })
        if (explain(app, copy, begun, again)) await finish(repository, copy)
      }),
      continueMerge: command('continue the merge', async (target) => {
        const { repository, copy } = await pickUnderWay(target)
        await finish(repository, copy)
      }),
      undoMerge: command('undo the merge', async (target) => {
        const { repository, copy, record } = await pickUnderWay(target)
        const detail = `${record.branch} goes back to ${shortId(record.before)}. Conflicts that you resolved but did not commit are lost.`
        if (!(await confirm('Undo the merge?', detail, 'Undo Merge'))) return
        const kept = await undoMerge(repository, copy)
        if (kept !== undefined) inform(`What you committed during the merge is kept on the branch ${kept}.`)
      }),
    },
  }
}
