import type { App, Feature } from '../../editor/app'
import { perRepository } from '../../editor/cob-list'
import { command } from '../../editor/commands'
import { confirm } from '../../editor/notify'
import { pickRepository } from '../../editor/pick'
import { loadingRow, problemRow, type Row } from '../../editor/row'
import { Tree } from '../../editor/tree'
import { statusLook, type Cob } from '../../model/cob'
import { shortId } from '../../model/ids'
import { count, truncate } from '../../model/text'
import { age } from '../../model/time'
import type { Repository } from '../../state/repository'
import { autorun, onChange } from '../../system/reactive'

function needsIssues({ inbox }: Repository): boolean {
  return inbox.items.value.some(({ kind }) => kind === 'issue')
}

export function inboxFeature(app: App): Feature {
  const { workspace } = app
  const rowsOf = (repository: Repository): Row[] => {
    const { inbox, patches, issues } = repository
    if (inbox.problem.value !== undefined) return [problemRow('Could not read the inbox', inbox.problem.value)]
    // Half a list would say that nothing is waiting, or have its rows move under the pointer.
    if (needsIssues(repository) && !issues.loaded.value) return [loadingRow('the inbox')]
    const cobs = new Map<string, Cob>(
      [...patches.all.value, ...issues.all.value].map((cob) => [`${cob.kind} ${shortId(cob.id)}`, cob]),
    )
    const rows = inbox.items.value
      .flatMap(({ kind, id }) => cobs.get(`${kind} ${id}`) ?? [])
      .sort((a, b) => Number(inbox.isUnread(b)) - Number(inbox.isUnread(a)) || b.updatedAt - a.updatedAt)
      .map((cob): Row => {
        const unread = inbox.isUnread(cob)
        const title = truncate(cob.title, 300)
        return {
          id: cob.id,
          label: title,
          description: `${cob.kind} · ${age(cob.updatedAt, workspace.now.value)}`,
          look: statusLook(cob),
          badge: unread ? { text: '●', meaning: 'Unread' } : undefined,
          spoken: `${title}, ${cob.status} ${cob.kind}, ${unread ? 'unread' : 'read'}`,
          flags: ['notification'],
          target: repository.refOf(cob),
          command: cob.kind === 'patch' ? 'viewPatchDetails' : 'viewIssue',
        }
      })
    return rows.length > 0 ? rows : [{ id: 'empty', label: 'Nothing needs your attention.' }]
  }
  const tree: Tree = new Tree(app.scheduler, 'inbox', () => (tree.visible.value ? perRepository(app, rowsOf) : []))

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
    commands: {
      clearInboxItem: command('clear the notification', async (target) => {
        const { kind, id } = target
        if (kind !== undefined && id !== undefined) await (await pickRepository(app, target)).inbox.clear({ kind, id })
      }),
      clearInbox: command('clear the inbox', async () => {
        if (
          !(await confirm(
            'Clear the inbox?',
            'The notifications go from `rad inbox` too. The patches and issues stay.',
            'Clear',
          ))
        )
          return
        for (const { inbox } of workspace.repositories.value) await inbox.clear()
      }),
    },
  }
}
