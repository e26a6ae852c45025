import { logUrl, runDuration, runOrigin, type JudgedRun } from '../../model/ci/ci'
import { ago, duration } from '../../model/time'
import type { Repository } from '../../state/repository'

export function runFacts(run: JudgedRun, now: number): string {
  const took = runDuration(run, now)
  const facts = [
    took !== undefined && duration(took),
    ago(run.startedAt, now),
    runOrigin(run),
    run.byAuthor && 'by its author',
    !run.trusted && 'unknown node',
    !logUrl(run) && 'no log',
  ]
  return facts.filter(Boolean).join(' · ')
}

export function runTitle(repository: Repository, run: JudgedRun): string {
  return `CI ${run.state} on ${repository.people.nameOf(run.node)}`
}
