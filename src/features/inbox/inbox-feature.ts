import type { App } from '../../app/app'
import { inboxRows, needsIssues } from '../../app/lists/inbox-rows'
import { perRepository } from '../../app/lists/per-repository'
import type { Feature } from '../../editor/app'
import { Tree } from '../../editor/tree'
import { count } from '../../model/text'
import { autorun, onChange } from '../../system/reactive'

export function inboxFeature(app: App): Feature {
  const { workspace } = app
  const tree: Tree = new Tree(app.scheduler, 'inbox', () =>
    tree.visible.value ? perRepository(app, (repository) => inboxRows(repository, workspace.now.value)) : [],
  )
  return {
    parts: [
      tree,
      autorun(() => {
        const value = workspace.repositories.value.reduce((sum, { inbox }) => sum + inbox.unreadCount, 0)
        tree.view.badge = value > 0 ? { value, tooltip: count(value, 'unread notification') } : undefined
        tree.view.description = value > 0 ? `${value} unread` : ''
      }),
      onChange(
        () => tree.visible.value && workspace.repositories.value.filter(needsIssues),
        (needIssues) => void Promise.all((needIssues || []).map((repository) => repository.reader.loadIssues())),
      ),
    ],
  }
}
