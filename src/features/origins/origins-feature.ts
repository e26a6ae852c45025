import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { mergerNotices } from '../../app/ci/merger-notices'
import { filePatchesStatus, keepPathsRead } from '../../app/tasks/file-patches'
import type { Feature } from '../../editor/app'
import { pathOf } from '../../editor/diffs/uris'
import { onPress } from '../../editor/status-item'
import { autorun } from '../../system/reactive'

/** The status item for the open patches that change the file being edited, and the notice of a merge that broke CI. */
export function originsFeature(app: App): Feature {
  const item = vscode.window.createStatusBarItem('radicle.filePatches', vscode.StatusBarAlignment.Right, 101)
  item.name = 'Radicle Patches for This File'
  const edited = shallowRef(pathOf(vscode.window.activeTextEditor?.document.uri))
  const following = vscode.window.onDidChangeActiveTextEditor((editor) => (edited.value = pathOf(editor?.document.uri)))
  const drawing = autorun(() => {
    const status = filePatchesStatus(app, edited.value)
    if (!status) {
      item.hide()
      return
    }
    item.text = status.text
    item.tooltip = status.tooltip
    item.accessibilityInformation = { label: status.spoken, role: 'button' }
    onPress(item, 'showPatchesForFile', status.operand)
    item.show()
  })
  return { parts: [item, following, drawing, keepPathsRead(app), mergerNotices(app)] }
}
