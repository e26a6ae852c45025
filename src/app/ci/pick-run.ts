import { logUrl, runKey, type JudgedRun } from '../../model/ci/ci'
import { currentRevision, isActive } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { Operand } from '../commands/operand'
import { orInFront } from '../diffs/diff-ref'
import { pickPatch, pickRepository } from '../pick'
import { runFacts, runTitle } from './run-text'

export interface PickedRun {
  repository: Repository
  run: JudgedRun
}

/** The operand's commit, or the head of its patch or of the patch in front, else one that the user picks. */
export async function pickCommit(app: App, given: Operand): Promise<{ repository: Repository; commit: string }> {
  const operand = given.commit === undefined && given.rid === undefined ? orInFront(app, given) : given
  if (operand.commit === undefined && operand.id !== undefined) {
    const { repository, revision } = await pickPatch(app, operand)
    return { repository, commit: revision.head }
  }
  const repository = await pickRepository(app, operand)
  if (operand.commit !== undefined) return { repository, commit: operand.commit }
  await Promise.all(repository.copies.value.map((copy) => copy.refresh()))
  const heads = repository.copies.value.flatMap(({ head }) =>
    head.value?.commit === undefined
      ? []
      : { value: head.value.commit, icon: 'git-commit', label: 'The checked-out commit, without uncommitted edits' },
  )
  const patches = repository.patches.all.value
    .filter(isActive)
    .map((patch) => ({ value: currentRevision(patch).head, icon: 'git-pull-request', label: patch.title }))
  const choices = [...heads, ...patches].map((choice) => ({ ...choice, description: shortId(choice.value) }))
  return { repository, commit: await app.ui.choose('Which commit?', choices) }
}

/** `lacking` is the failure's message when no run fits. */
export async function pickRun(
  app: App,
  operand: Operand,
  fits: (run: JudgedRun) => unknown,
  lacking: string,
): Promise<PickedRun> {
  const { repository, commit } = await pickCommit(app, operand)
  await repository.jobs.load([commit])
  const runs = repository.ci
    .of(commit)
    .runs.filter((run) => fits(run) && [undefined, runKey(run)].includes(operand.run))
    .reverse()
  const [first, second] = runs
  if (!first) throw new Failure('invalid', lacking)
  const choices = runs.map((value) => ({
    value,
    label: runTitle(repository, value),
    description: runFacts(value, Date.now()),
  }))
  return { repository, run: second ? await app.ui.choose('Which run?', choices) : first }
}

export function pickLog(app: App, operand: Operand): Promise<PickedRun> {
  return pickRun(app, operand, logUrl, 'No run of this commit has a log at an http or https address.')
}

export function pickFailedLog(app: App, operand: Operand): Promise<PickedRun> {
  return pickRun(
    app,
    operand,
    (run) => run.state === 'failed' && run.decides && logUrl(run),
    'No failed run of this commit has a log at an http or https address.',
  )
}
