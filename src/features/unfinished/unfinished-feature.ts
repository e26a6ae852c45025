import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { unfinishedWrites } from '../../app/tasks/unfinished'
import type { Feature } from '../../editor/app'
import { setContext } from '../../editor/commands'
import { onPress } from '../../editor/status-item'
import { describeProgress, progressOf } from '../../model/operations/progress'
import { count } from '../../model/text'
import { autorun } from '../../system/reactive'

/** The status item that shows while a write is unfinished. */
export function unfinishedFeature(app: App): Feature {
  const item = vscode.window.createStatusBarItem('radicle.unfinished', vscode.StatusBarAlignment.Left, 47)
  item.name = 'Radicle Unfinished Actions'
  item.backgroundColor = new vscode.ThemeColor('statusBarItem.warningBackground')
  onPress(item, 'showUnfinishedWrites', {})
  const status = autorun(() => {
    const all = unfinishedWrites(app).map(progressOf)
    setContext('hasUnfinished', all.length > 0)
    item.text = `$(warning) ${count(all.length, 'unfinished action')}`
    item.tooltip = all.map((one) => [one.heading, ...describeProgress(one)].join('\n')).join('\n\n')
    if (all.length > 0) item.show()
    else item.hide()
  })
  return { parts: [item, status] }
}
