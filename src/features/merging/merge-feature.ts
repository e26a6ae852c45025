import { existsSync } from 'node:fs'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { queueStatus } from '../../app/queue/status'
import { mergesUnderWay } from '../../app/tasks/merges-under-way'
import type { Feature } from '../../editor/app'
import { setContext } from '../../editor/commands'
import { forgetWorktree, restoreMergeEditors } from '../../editor/merge-editor'
import { onPress } from '../../editor/status-item'
import { messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { autorun, type Disposable } from '../../system/reactive'

/** Brings a conflict's editors back when a window loads, and takes them away when its merge has ended anywhere. */
function followWorktrees(app: App): Disposable {
  let known: string[] = []
  const warn = (error: unknown) => {
    app.log.warn(`Could not update the editors of a conflict: ${messageOf(error)}`)
  }
  return autorun(() => {
    const roots = mergesUnderWay(app).flatMap(({ repository, id, copy }) =>
      copy ? [] : repository.resolving.worktree(id),
    )
    for (const root of roots) if (!known.includes(root)) restoreMergeEditors(root).catch(warn)
    for (const root of known) if (!roots.includes(root) && !existsSync(root)) forgetWorktree(root).catch(warn)
    known = roots
  })
}

function queueItem(app: App): Disposable[] {
  const item = vscode.window.createStatusBarItem('radicle.mergeQueue', vscode.StatusBarAlignment.Left, 47)
  item.name = 'Radicle Merge Queue'
  onPress(item, 'showMergeQueue', {})
  const status = autorun(() => {
    const shown = queueStatus(app)
    setContext('hasQueue', shown !== undefined)
    setContext('queuePaused', shown?.isPaused ?? false)
    if (!shown) {
      item.hide()
      return
    }
    item.text = `$(${shown.isPaused ? 'debug-pause' : 'sync~spin'}) ${shown.text}`
    item.tooltip = shown.tooltip
    item.accessibilityInformation = { label: shown.text }
    item.backgroundColor = shown.isPaused ? new vscode.ThemeColor('statusBarItem.warningBackground') : undefined
    item.show()
  })
  return [item, status]
}

/** The status items of a merge that is under way, and of the merge queue. */
export function mergeFeature(app: App): Feature {
  const item = vscode.window.createStatusBarItem('radicle.merge', vscode.StatusBarAlignment.Left, 48)
  item.name = 'Radicle Merge'
  item.tooltip = 'Nothing is pushed yet. Click to go on, or run “Radicle: Undo Merge”.'
  item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground')
  const status = autorun(() => {
    const [merge] = mergesUnderWay(app)
    setContext('merging', merge !== undefined)
    if (!merge) {
      item.hide()
      return
    }
    item.text = `$(git-merge) Merging patch ${shortId(merge.id)}`
    onPress(item, 'viewPatchDetails', { rid: merge.repository.rid, id: merge.id })
    item.show()
  })
  return { parts: [item, status, followWorktrees(app), ...queueItem(app)] }
}
