import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { copyHolding } from '../../editor/diffs/working-file'
import { onPress } from '../../editor/status-item'
import { ciLook, ciObstacles, describeCi } from '../../model/ci/ci'
import { shortId } from '../../model/ids'
import { truncate, withoutIcons } from '../../model/text'
import { autorun, type Disposable } from '../../system/reactive'
import { runFacts, runTitle } from './run-text'

/** CI for the commit checked out in the working copy that was last edited. */
export function ciStatusBar({ workspace }: App): Disposable[] {
  const item = vscode.window.createStatusBarItem('radicle.ci', vscode.StatusBarAlignment.Left, 50)
  item.name = 'Radicle CI'
  const edited = shallowRef(vscode.window.activeTextEditor?.document.uri)
  const draw = () => {
    const copies = workspace.repositories.value.flatMap((repository) => repository.copies.value)
    const copy = copyHolding(copies, edited.value) ?? copies[0]
    const { commit, remote } = copy?.head.value ?? {}
    const repository = workspace.find(remote?.rid ?? '')
    if (!copy || !repository || commit === undefined) {
      item.hide()
      return
    }
    const patch = repository.checkouts.patchIn(copy)
    const ci = repository.ci.of(commit, patch)
    const obstacle = ci.state === 'none' ? repository.ci.obstacle(patch?.author) : undefined
    const state = obstacle ? `No CI (${ciObstacles[obstacle].short})` : describeCi(ci)
    const about = patch ? `patch ${truncate(patch.title, 200)}` : `commit ${shortId(commit)}`
    const runs = ci.runs
      .filter((run) => run.decides)
      .map((run) => `${runTitle(repository, run)} · ${runFacts(run, workspace.now.value)}`)
    item.text = `$(${ciLook(ci).icon}) ${state}${patch ? ` · ${withoutIcons(truncate(patch.title, 30))}` : ''}`
    item.accessibilityInformation = { label: `${state}, ${about}`, role: 'button' }
    item.tooltip = [
      `${state} for commit ${shortId(commit)}`,
      patch && about,
      ...runs,
      ...ci.problems,
      obstacle && ciObstacles[obstacle].text,
    ]
      .filter(Boolean)
      .join('\n')
    item.backgroundColor =
      ci.state === 'failed' && !ci.untrusted ? new vscode.ThemeColor('statusBarItem.errorBackground') : undefined
    onPress(item, 'showCiRuns', { rid: repository.rid, commit, id: patch?.id })
    item.show()
  }
  const editors = vscode.window.onDidChangeActiveTextEditor((editor) => {
    if (editor?.document.uri.scheme === 'file') edited.value = editor.document.uri
  })
  return [item, editors, autorun(draw)]
}
