import { localRunAddress } from '../../model/ci/ci'
import { Failure } from '../../model/failure'
import type { StepOf } from '../../model/operations/operation'
import { findCompanion } from '../../radicle/find-adapter'
import { complaintOf, type Rad } from '../../radicle/rad'
import type { Writer } from '../writer'
import { makeOnce, type StepRun } from './step-run'

export async function requireRadJob(rad: Rad): Promise<string> {
  const program = await findCompanion(rad, 'rad-job')
  if (program !== undefined) return program
  throw new Failure('not-found', 'rad-job is not installed. Install it with `cargo install --locked radicle-job`.')
}

/** Only rad-job can make a job. */
async function radJob({ repository: { profile, rid }, signing }: Writer, ...args: string[]): Promise<void> {
  const { rad } = profile
  const flags = ['--repository', rid, '--no-sync', ...args]
  const outcome = await rad.runner.run(await requireRadJob(rad), flags, { env: { ...rad.env, ...signing } })
  if (outcome.code !== 0) throw new Failure('rejected', `rad-job failed: ${complaintOf(outcome)}`)
}

/** The results that one has published from this machine, as one's signed refs have them. */
async function ownRuns(writer: Writer, commit: string) {
  const { jobs, profile } = writer.repository
  await writer.refresh()
  await jobs.load([commit])
  const { runs = [], problems = [] } = jobs.of(commit) ?? {}
  const fault = problems.find(({ node }) => node === undefined || node === profile.nid)
  if (fault) throw new Failure('unreadable', fault.reason)
  return runs.filter(({ node, log }) => node === profile.nid && log === localRunAddress)
}

export function startRun(run: StepRun, step: StepOf<'start-run'>): Promise<string> {
  const { writer } = run
  const { commit } = step
  return makeOnce(run, step, {
    list: async () => (await ownRuns(writer, commit)).map(({ id }) => id),
    // If rad-job died before it signed a run, the next try's signature brings both. The later one replaces it.
    choose: (ids) => ids.at(-1),
    make: async () => {
      await radJob(writer, 'show', commit).catch(() => radJob(writer, 'new', commit))
      await radJob(writer, 'run', commit, localRunAddress)
    },
  })
}

export async function endRun(run: StepRun, { commit, run: made, result }: StepOf<'end-run'>): Promise<string> {
  const { writer } = run
  const id = run.idOf(made)
  const find = async () => (await ownRuns(writer, commit)).find((own) => own.id === id)?.result
  if ((await find()) === undefined) {
    run.mustWrite()
    await writer.store(() => radJob(writer, result === 'passed' ? 'succeeded' : 'failed', commit, id), find)
  }
  return ''
}
