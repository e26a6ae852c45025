import { isUnvouched } from '../../model/ci/ci'
import { localRunKey } from '../../model/ci/log-problem'
import type { LocalResult } from '../../model/ci/test-result'
import type { Repository } from '../../state/repository'
import { autorun, disposeAll, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { laterHeads, RunProblems, type ProblemsView } from './run-problems'

/** Takes the problems of some local runs out of the Problems view and off the page. Their results stay. */
export function forgetLocalProblems({ localCi }: App, isGone: (commit: string, result: LocalResult) => boolean): void {
  for (const [commit, result] of localCi)
    if (result.problems && isGone(commit, result)) localCi.set(commit, { ...result, problems: undefined })
}

function show(app: App, view: ProblemsView, repository: Repository, commit: string, result: LocalResult) {
  const hasPassed = (head: string) => {
    const ci = repository.ci.of(head)
    return ci.state === 'passed' && !isUnvouched(ci) && ci.runs.some((run) => run.decides && run.startedAt > result.at)
  }
  const problems = new RunProblems(app, view, {
    repository,
    commit,
    key: localRunKey(commit),
    name: 'Local CI',
    isOvertaken: () => [commit, ...laterHeads(repository, commit)].some(hasPassed),
  })
  problems.set(result.problems ?? [])
  return problems
}

/** Shows the problems of the local runs that failed, until they are forgotten or a CI node has passed the code. */
export function showLocalProblems(app: App, newView: () => ProblemsView): Disposable {
  const shown = new Map<LocalResult, Disposable>()
  const watching = autorun(() => {
    const results = new Set([...app.localCi.values()].filter(({ rid }) => app.workspace.find(rid)))
    for (const [result, problems] of shown) if (!results.has(result) && shown.delete(result)) problems.dispose()
    for (const [commit, result] of app.localCi) {
      const repository = app.workspace.find(result.rid)
      if (repository && result.problems && !shown.has(result))
        shown.set(result, show(app, newView(), repository, commit, result))
    }
  })
  return {
    dispose: () => {
      disposeAll([watching, ...shown.values()])
    },
  }
}
