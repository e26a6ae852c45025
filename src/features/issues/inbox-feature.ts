import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { perRepository } from '../../app/lists/per-repository'
import type { Look } from '../../app/lists/row'
import { loadingRow, problemRow, type Row } from '../../app/lists/row'
import { pickRepository } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { confirm } from '../../editor/notify'
import { Tree } from '../../editor/tree'
import { ciLook, describeCi } from '../../model/ci/ci'
import { statusLook, type Cob } from '../../model/cobs/cob'
import { shortId } from '../../model/ids'
import { count, truncate } from '../../model/text'
import { age } from '../../model/time'
import type { InboxItem } from '../../state/inbox'
import type { Repository } from '../../state/repository'
import { autorun, onChange } from '../../system/reactive'
import { openNotification } from './notification'

function needsIssues({ inbox }: Repository): boolean {
  return [...inbox.items.value.values()].some(({ kind }) => kind === 'issue')
}

function cobRow(repository: Repository, cob: Cob, now: number): Row {
  const title = truncate(cob.title, 300)
  return {
    id: cob.id,
    label: title,
    description: `${cob.kind} · ${age(cob.updatedAt, now)}`,
    look: statusLook(cob),
    spoken: `${title}, ${cob.status} ${cob.kind}`,
    operand: repository.refOf(cob),
    command: cob.kind === 'patch' ? 'viewPatchDetails' : 'viewIssue',
  }
}

function otherRow(repository: Repository, { key, kind, name, summary, state, alias }: InboxItem): Row {
  const row = (label: string, look: Look, ...facts: string[]): Row => {
    const [title, shown] = [truncate(label, 300), facts.filter(Boolean).map((fact) => truncate(fact, 100))]
    const operand = { rid: repository.rid, notification: key }
    return {
      id: key,
      label: title,
      description: shown.join(' · '),
      look,
      spoken: [title, ...shown].join(', '),
      operand,
      command: 'openNotification',
    }
  }
  if (kind === 'branch') return row(name, { icon: 'git-branch' }, `branch ${state}`, alias, summary)
  if (kind === 'identity')
    return row(summary, { icon: 'shield' }, `identity change ${state === 'active' ? 'proposed' : state}`, alias)
  const commit = kind === 'job' ? repository.jobs.commitOfJob(name) : undefined
  if (commit === undefined) return row(`${summary} ${name}`, { icon: 'symbol-misc' }, alias)
  const ci = repository.ci.of(commit)
  const patch = repository.patches.all.value.find(({ revisions }) => revisions.some(({ head }) => head === commit))
  return row(patch?.title ?? `Commit ${shortId(commit)}`, ciLook(ci), describeCi(ci), alias)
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
    const rows = [...inbox.items.value.values()]
      .sort((a, b) => Number(b.unread) - Number(a.unread))
      .flatMap((item): Row[] => {
        const cob = cobs.get(item.key)
        if (!cob && (item.kind === 'patch' || item.kind === 'issue')) return []
        const row = cob ? cobRow(repository, cob, workspace.now.value) : otherRow(repository, item)
        const badge = item.unread ? { text: '●', meaning: 'Unread' } : undefined
        return [
          { ...row, badge, spoken: `${row.spoken ?? ''}, ${item.unread ? 'unread' : 'read'}`, flags: ['notification'] },
        ]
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
      clearInboxItem: command('clear the notification', async (operand) => {
        const { kind, id, notification } = operand
        const which = notification ?? (kind !== undefined && id !== undefined ? { kind, id } : undefined)
        if (which !== undefined) await (await pickRepository(app, operand)).inbox.clear(which)
      }),
      openNotification: command('open the notification', async (operand) => {
        const repository = await pickRepository(app, operand)
        const item = repository.inbox.items.value.get(operand.notification ?? '')
        if (item) await openNotification(repository, item)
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
