import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { ciStatus } from '../../app/ci/status'
import { onPress } from '../../editor/status-item'
import { autorun, type Disposable } from '../../system/reactive'

/** CI for the working copy that was last edited. */
export function ciStatusBar(app: App): Disposable[] {
  const item = vscode.window.createStatusBarItem('radicle.ci', vscode.StatusBarAlignment.Left, 50)
  item.name = 'Radicle CI'
  const edited = shallowRef<string>()
  const noteEditor = (editor: vscode.TextEditor | undefined) => {
    if (editor?.document.uri.scheme === 'file') edited.value = editor.document.uri.fsPath
  }
  noteEditor(vscode.window.activeTextEditor)
  const draw = () => {
    const status = ciStatus(app, edited.value)
    if (!status) {
      item.hide()
      return
    }
    item.text = status.text
    item.accessibilityInformation = { label: status.spoken, role: 'button' }
    item.tooltip = status.tooltip
    item.backgroundColor = status.alarming ? new vscode.ThemeColor('statusBarItem.errorBackground') : undefined
    onPress(item, 'showCiRuns', status.operand)
    item.show()
  }
  return [item, vscode.window.onDidChangeActiveTextEditor(noteEditor), autorun(draw)]
}
