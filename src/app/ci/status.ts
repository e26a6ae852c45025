import { ciLook, ciObstacles, describeCi } from '../../model/ci/ci'
import { shortId } from '../../model/ids'
import { truncate, withoutIcons } from '../../model/text'
import type { App } from '../app'
import type { Operand } from '../commands/operand'
import { copyHolding } from '../diffs/working-file'
import { runFacts, runTitle } from './run-text'

export interface CiStatus {
  /** With its icon, in the status bar's notation. */
  text: string
  spoken: string
  tooltip: string
  alarming: boolean
  operand: Operand
}

/** CI for the commit checked out in the working copy that holds the file, else in the first. Read reactively. */
export function ciStatus({ workspace }: App, file: string | undefined): CiStatus | undefined {
  const copies = workspace.repositories.value.flatMap((repository) => repository.copies.value)
  const copy = copyHolding(copies, file) ?? copies[0]
  const { commit, remote } = copy?.head.value ?? {}
  const repository = workspace.find(remote?.rid ?? '')
  if (!copy || !repository || commit === undefined) return undefined
  const patch = repository.checkouts.patchIn(copy)
  const ci = repository.ci.of(commit, patch)
  const obstacle = ci.state === 'none' ? repository.ci.obstacle(patch?.author) : undefined
  const state = obstacle ? `No CI (${ciObstacles[obstacle].short})` : describeCi(ci)
  const about = patch ? `patch ${truncate(patch.title, 200)}` : `commit ${shortId(commit)}`
  const details = [
    `${state} for commit ${shortId(commit)}`,
    patch && about,
    ...ci.runs
      .filter((run) => run.decides)
      .map((run) => `${runTitle(repository, run)} · ${runFacts(run, workspace.now.value)}`),
    ...ci.problems,
    obstacle && ciObstacles[obstacle].text,
  ]
  return {
    text: `$(${ciLook(ci).icon}) ${state}${patch ? ` · ${withoutIcons(truncate(patch.title, 30))}` : ''}`,
    spoken: `${state}, ${about}`,
    tooltip: details.filter(Boolean).join('\n'),
    alarming: ci.state === 'failed' && !ci.untrusted,
    operand: { rid: repository.rid, commit, id: patch?.id },
  }
}
