import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { CobList } from '../../app/lists/cob-list'
import type { Row } from '../../app/lists/row'
import { pickCob, pickRepository } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { listView } from '../../editor/list-view'
import { mention } from '../../editor/notify'
import type { Pages } from '../../editor/pages/pages'
import { statusLook, type Issue } from '../../model/cobs/cob'
import { mayChangeStatus } from '../../model/cobs/permissions'
import { shortId } from '../../model/ids'
import { capitalise, count, listOf, opening, truncate } from '../../model/text'
import { age, ago } from '../../model/time'
import type { Repository } from '../../state/repository'
import { onChange } from '../../system/reactive'
import { draftIssueFromCode, todoActions } from './from-code'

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
      issue.status,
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

export function issuesFeature(app: App, pages: Pages): Feature {
  const { workspace } = app
  const list = new CobList(app, {
    kind: 'issue',
    plural: 'issues',
    statuses: ['open', 'solved', 'closed'],
    groups: (_, issues) => [
      { members: issues.filter(({ status }) => status === 'open') },
      { label: 'Closed', members: issues.filter(({ status }) => status !== 'open') },
    ],
    row: (repository, issue, hasDraft) => issueRow(repository, issue, hasDraft, workspace.now.value),
  })
  const { tree, parts } = listView(app, list)
  return {
    parts: [
      ...parts,
      todoActions(app),
      onChange(
        () => tree.visible.value && workspace.repositories.value,
        (shown) => void Promise.all((shown || []).map((repository) => repository.reader.loadIssues())),
      ),
    ],
    commands: {
      createIssue: command('open an issue', async (operand) => {
        pages.open({ type: 'new-issue', rid: (await pickRepository(app, operand)).rid })
      }),
      createIssueFromCode: command('open an issue', async () => {
        pages.open({ type: 'new-issue', rid: await draftIssueFromCode(app) })
      }),
      filterIssues: command('filter the issues', () => list.askForFilter()),
      clearIssueFilter: command('clear the filter', () => (list.query.value = '')),
      copyIssueId: command('copy the id', async (operand) => {
        const { cob } = await pickCob(app, 'issue', operand)
        await vscode.env.clipboard.writeText(cob.id)
        mention(`Copied ${cob.id}`)
      }),
    },
  }
}
