import { ciLook, describeCi, logUrl, runKey, runLook } from '../../model/ci/ci'
import { hasVerdict, localFacts, localLooks, type LocalResult } from '../../model/ci/test-result'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { fullDate } from '../../model/time'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { runFacts, runTitle } from '../ci/run-text'
import type { Operand } from '../commands/operand'
import { retryRow, type Row } from './row'

export interface ListedCommit {
  commit: string
  label: string
  note?: string
  /** Its patch. */
  id?: string
  /** It is on no branch and in no patch that the view lists. */
  isApart?: boolean
}

function localRow(local: LocalResult, operand: Operand, isApart: boolean): Row {
  const { text, color } = localLooks[local.state]
  return {
    id: 'local',
    label: text,
    description: localFacts(local),
    tooltip: () => `${text}\n${localFacts(local)}\n${fullDate(local.at)}`,
    look: { icon: 'vm', color },
    flags: [hasVerdict(local) && !local.isPublished && !isApart && 'publishable'],
    operand,
    ...(hasVerdict(local) && { command: 'openLocalCiLog' }),
  }
}

/** One commit in the CI view, with its runs under it. */
export function commitRow(app: App, repository: Repository, listed: ListedCommit): Row {
  const { commit, label, note, id, isApart = false } = listed
  const ci = repository.ci.of(commit)
  const local = app.localCi.get(commit)
  const operand = { rid: repository.rid, commit, id }
  const runs = [...ci.runs].reverse().map((run): Row => ({
    id: runKey(run),
    label: runTitle(repository, run),
    description: runFacts(run, app.workspace.now.value),
    look: runLook(run),
    flags: [logUrl(run) !== undefined && 'log', !run.trusted && 'untrusted'],
    operand: { ...operand, run: runKey(run), nid: run.node },
    tooltip: () =>
      [runTitle(repository, run), run.node, `Started ${fullDate(run.startedAt)}`, logUrl(run)]
        .filter(Boolean)
        .join('\n'),
  }))
  const onlyLocal = ci.state === 'none' && local ? localLooks[local.state] : undefined
  return {
    id: commit,
    label: truncate(label, 200),
    description: [onlyLocal?.text ?? describeCi(ci), note, shortId(commit)].filter(Boolean).join(' · '),
    look: onlyLocal ?? ciLook(ci),
    flags: ['commit', id !== undefined && 'ofPatch'],
    operand,
    children: () => [
      ...(local ? [localRow(local, operand, isApart)] : []),
      ...runs,
      ...ci.problems.map((reason) => retryRow('Could not read CI', reason, { id: reason })),
    ],
  }
}
