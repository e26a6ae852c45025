import { ciLook, describeCi } from '../../model/ci/ci'
import { statusLook, type Cob } from '../../model/cobs/cob'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { age } from '../../model/time'
import type { InboxItem } from '../../state/inbox'
import type { Repository } from '../../state/repository'
import { suspects } from '../tasks/spam'
import { loadingRow, problemRow, type Look, type Row } from './row'

/** Issues are read only once something is to show one. */
export function needsIssues({ inbox }: Repository): boolean {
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

export function inboxRows(repository: Repository, now: number): Row[] {
  const { inbox, patches, issues } = repository
  if (inbox.problem.value !== undefined) return [problemRow('Could not read the inbox', inbox.problem.value)]
  // Half a list would say that nothing is waiting, or have its rows move under the pointer.
  if (needsIssues(repository) && !issues.loaded.value) return [loadingRow('the inbox')]
  const cobs = new Map<string, Cob>(
    [...patches.all.value, ...issues.all.value].map((cob) => [`${cob.kind} ${shortId(cob.id)}`, cob]),
  )
  const senders = inbox.senders()
  const rows = [...inbox.items.value.values()]
    .sort((a, b) => Number(b.unread) - Number(a.unread))
    .flatMap((item): Row[] => {
      const cob = cobs.get(item.key)
      if (!cob && (item.kind === 'patch' || item.kind === 'issue')) return []
      const row = cob ? cobRow(repository, cob, now) : otherRow(repository, item)
      const maySpam = suspects(repository, senders.get(item.key), cob).length > 0
      const badge = item.unread ? { text: '●', meaning: 'Unread' } : undefined
      return [
        {
          ...row,
          operand: { ...row.operand, notification: item.key },
          badge,
          spoken: `${row.spoken ?? ''}, ${item.unread ? 'unread' : 'read'}`,
          flags: ['notification', maySpam && 'spam'],
        },
      ]
    })
  return rows.length > 0 ? rows : [{ id: 'empty', label: 'Nothing needs your attention.' }]
}
