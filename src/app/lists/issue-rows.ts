import { statusLook, type Issue } from '../../model/cobs/cob'
import { mayChangeStatus } from '../../model/cobs/permissions'
import { shortId } from '../../model/ids'
import { capitalise, count, listOf, opening, truncate } from '../../model/text'
import { age, ago } from '../../model/time'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { CobList } from './cob-list'
import type { Row } from './row'

function issueRow(repository: Repository, issue: Issue, hasDraft: boolean, now: number): Row {
  const unread = repository.inbox.isUnread(issue)
  const author = repository.people.nameOf(issue.author)
  const facts = [
    hasDraft && 'unsent draft',
    author,
    age(issue.updatedAt, now),
    issue.comments.length > 0 && count(issue.comments.length, 'comment'),
    ...issue.labels,
  ].filter(Boolean)
  const title = truncate(issue.title, 300)
  return {
    id: issue.id,
    label: title,
    description: facts.join(' · '),
    look: statusLook(issue),
    badge: unread ? { text: '●', meaning: 'Unread' } : undefined,
    spoken: [title, `${issue.status} issue`, unread && 'unread', ...facts].filter(Boolean).join(', '),
    flags: [
      'issue',
      issue.status === 'open' && 'open',
      mayChangeStatus(repository.actor, issue) && 'status',
      repository.actor.isDelegate && 'triage',
      repository.mayDeleteAsSpam(issue) && 'spam',
    ],
    operand: repository.refOf(issue),
    command: 'viewIssue',
    tooltip: () =>
      [
        title,
        opening(issue.description.body, 300),
        `${capitalise(issue.status)} issue ${shortId(issue.id)}, opened by ${author} ${ago(issue.description.at, Date.now())}`,
        issue.assignees.length > 0 &&
          `Assigned to ${listOf(issue.assignees.map((nid) => repository.people.nameOf(nid)))}`,
      ]
        .filter(Boolean)
        .join('\n\n'),
  }
}

export function issueList(app: App): CobList<'issue'> {
  return new CobList(app, {
    kind: 'issue',
    plural: 'issues',
    groups: (_, issues) => [
      { members: issues.filter(({ status }) => status === 'open') },
      { label: 'Closed', members: issues.filter(({ status }) => status !== 'open') },
    ],
    row: (repository, issue, hasDraft) => issueRow(repository, issue, hasDraft, app.workspace.now.value),
  })
}
