import type { App } from '../../app/app'
import { describeNeeding, inboxRows, showInbox } from '../../app/lists/inbox-rows'
import type { Feature } from '../../editor/app'
import { Tree } from '../../editor/tree'
import { count } from '../../model/text'
import { autorun } from '../../system/reactive'

export function inboxFeature(app: App): Feature {
  const tree: Tree = new Tree(app.scheduler, 'inbox', () => (tree.visible.value ? inboxRows(app) : []))
  return {
    parts: [
      tree,
      showInbox(app, () => tree.visible.value),
      autorun(() => {
        const value = app.workspace.notifications.value?.needingCount ?? 0
        const tooltip = `${count(value, 'unread notification needs', 'unread notifications need')} your attention`
        tree.view.badge = value > 0 ? { value, tooltip } : undefined
        tree.view.description = describeNeeding(value)
      }),
    ],
  }
}
