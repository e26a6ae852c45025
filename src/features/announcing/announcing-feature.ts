import * as vscode from 'vscode'
import { announcementNotices, announcementStatus } from '../../app/announcement-status'
import type { App } from '../../app/app'
import type { Feature } from '../../editor/app'
import { onPress } from '../../editor/status-item'
import { autorun } from '../../system/reactive'

export function announcingFeature(app: App): Feature {
  const item = vscode.window.createStatusBarItem('radicle.announcement', vscode.StatusBarAlignment.Left, 49)
  item.name = 'Radicle Announcements'
  const draw = () => {
    const status = announcementStatus(app)
    if (!status) {
      item.hide()
      return
    }
    item.text = status.text
    item.tooltip = status.tooltip
    onPress(item, status.command, status.operand)
    item.show()
  }
  return { parts: [item, autorun(draw), announcementNotices(app)] }
}
