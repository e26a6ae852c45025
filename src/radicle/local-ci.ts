import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { listFiles, readVersion } from '../git/blobs'
import { Git } from '../git/git'
import { Failure } from '../model/failure'
import { shortId } from '../model/ids'
import { firstProgram } from '../system/programs'
import { complaintOf, type Rad } from './rad'

export interface Adapter {
  command: string
  /** The variable in which the adapter expects the path of its configuration. */
  configVariable: string
  configFile: string
}

export interface LocalRun {
  rid: string
  storage: Git
  commit: string
  /** Absent to let `rad ci` detect one. */
  adapter: Adapter | undefined
}

const ambientPlan = '.radicle/ambient.yaml'
const deadlineMs = 2 * 3_600_000

/** Says what to do when a local run cannot even begin. */
export async function checkLocalRun(rad: Rad, { storage, commit, adapter }: LocalRun): Promise<void> {
  if (!(await firstProgram((rad.env['PATH'] ?? '').split(delimiter).map((folder) => join(folder, 'rad-ci'))))) {
    throw new Failure('not-found', '`rad ci` is not installed. Install it with `cargo install --locked rad-ci`.')
  }
  if (!(await storage.commitOf(commit))) {
    throw new Failure(
      'invalid',
      `Commit ${shortId(commit)} is not in Radicle's storage. Push it first: open or update a patch, or push its branch.`,
    )
  }
  if (!adapter && (await listFiles(storage, commit, ambientPlan)).length === 0) {
    throw new Failure(
      'invalid',
      `The commit has no ${ambientPlan}. Name your adapter in the setting radicle.ci.localAdapter.command.`,
    )
  }
  if (adapter?.configFile && !existsSync(adapter.configFile)) {
    throw new Failure('invalid', `The adapter's configuration ${adapter.configFile} does not exist.`)
  }
}

/** Throws when no adapter gave a verdict. `rad ci` exits 0 after a failed run, so its words decide. */
export async function runLocalCi(rad: Rad, run: LocalRun, print: (text: string) => void, signal: AbortSignal) {
  // `rad ci` wants a folder whose remote is named `rad`, and looks for the plan there and not in the commit.
  const source = await mkdtemp(join(tmpdir(), 'radicle-ci-'))
  try {
    const git = Git.inWorkingCopy(rad.runner, source)
    await git.text(['init', '--quiet'])
    await git.text(['remote', 'add', 'rad', `rad://${run.rid.replace('rad:', '')}`])
    const [plan] = await listFiles(run.storage, run.commit, ambientPlan)
    await mkdir(join(source, '.radicle'))
    if (plan) await writeFile(join(source, ambientPlan), await readVersion(run.storage, plan))
    const noConfig = join(source, 'empty.yaml')
    await writeFile(noConfig, '')

    const { adapter } = run
    const flags = adapter
      ? [
          `--bin=${adapter.command}`,
          `--env=${adapter.configVariable || 'RADICLE_CI_CONFIG'}`,
          `--env-value=${adapter.configFile || noConfig}`,
        ]
      : []
    let said = ''
    const onOutput = (chunk: Buffer) => {
      said = (said + chunk.toString()).slice(-100_000)
      print(chunk.toString())
    }
    const outcome = await rad.attempt(['ci', '--commit', run.commit, ...flags], {
      cwd: source,
      onOutput,
      signal,
      timeoutMs: deadlineMs,
    })
    print(outcome.stderr)
    const verdict = /^Finished: (\w+)/m.exec(said)?.[1]
    if (verdict === undefined && !outcome.stderr.includes('Adapter stderr:')) {
      throw new Failure(
        'rejected',
        `The adapter gave no result. ${complaintOf({ ...outcome, stdout: Buffer.from(said) })}`,
      )
    }
    return { passed: outcome.code === 0 && verdict === 'success', log: /^Run log: (.*)$/m.exec(said)?.[1] }
  } finally {
    await rm(source, { recursive: true, force: true })
  }
}
