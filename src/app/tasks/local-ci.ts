import { Failure, messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { checkLocalRun, runLocalCi, type Adapter, type LocalRun } from '../../radicle/local-ci'
import { expandPath } from '../../radicle/locate'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { LocalProblems } from '../ci/local-problems'
import { requireTrust } from '../commands/handler'

/** Where a local run is watched. */
export interface Terminal {
  show: (text: string) => void
  /** Aborted when it is closed. */
  signal: AbortSignal
  showProblems: () => unknown
}

function adapterFromSettings(app: App): Adapter | undefined {
  const [command, configFile] = [
    app.settings.get('ci.localAdapter.command').trim(),
    app.settings.get('ci.localAdapter.configFile').trim(),
  ]
  if (command === '') return undefined
  return {
    command: command.includes('/') ? expandPath(command, process.env) : command,
    configVariable: app.settings.get('ci.localAdapter.configVariable').trim(),
    configFile: configFile && expandPath(configFile, process.env),
  }
}

/** Someone else who put this commit, or any that it builds on, up for review. The default branch needs no question. */
async function strangerBehind(repository: Repository, commit: string): Promise<string | undefined> {
  const { storage, patches, profile } = repository
  const agreed = await repository.branchHead(repository.requireProject().defaultBranch)
  const unmerged = new Set((await storage.text(['rev-list', commit, `^${agreed}`, '--'])).split('\n').filter(Boolean))
  if (unmerged.size === 0) return undefined
  const revisions = patches.all.value.flatMap((patch) => patch.revisions.map((revision) => ({ patch, revision })))
  const foreign = revisions.find(({ revision }) => revision.author !== profile.nid && unmerged.has(revision.head))
  if (foreign)
    return `${repository.people.nameOf(foreign.revision.author)}’s patch “${truncate(foreign.patch.title, 60)}”`
  const own = await storage.text([
    'for-each-ref',
    '--count=1',
    `--contains=${commit}`,
    `refs/namespaces/${profile.nid}/refs/heads`,
  ])
  return own === '' ? `commit ${shortId(commit)}, which is not yours` : undefined
}

/** Checks that the commit can be tested here, and asks first if it holds someone else's code. */
export async function prepareLocalRun(app: App, { rid, commit }: { rid: string; commit: string }): Promise<LocalRun> {
  requireTrust(app)
  const repository = app.workspace.require(rid)
  const run = { rid, storage: repository.storage, commit, adapter: adapterFromSettings(app) }
  await checkLocalRun(repository.profile.rad, run)
  const stranger = await strangerBehind(repository, commit)
  const warning = 'Its code runs on this device, with whatever access your adapter gives it.'
  if (stranger !== undefined && !(await app.ui.confirm(`Run CI on ${stranger}?`, warning, 'Run CI')))
    throw new Failure('cancelled', 'The run was declined.')
  return run
}

/** Tells how the run ended, and gives an exit code: 0 for a pass, 1 for a failure, and 2 if there is no result. */
export async function runLocally(
  { ui, localCi, workspace }: App,
  run: LocalRun,
  problems: LocalProblems,
  { show, signal, showProblems }: Terminal,
): Promise<number> {
  const name = `Local CI for ${shortId(run.commit)}`
  localCi.set(run.commit, { state: 'running' })
  show(`rad ci --commit ${run.commit}\n`)
  try {
    const repository = workspace.require(run.rid)
    const reader = problems.begin(repository, run.commit)
    const print = (text: string) => {
      reader.print(text)
      show(text)
    }
    const { passed, log } = await runLocalCi(repository.profile.rad, run, print, signal)
    localCi.set(run.commit, { state: passed ? 'passed' : 'failed', log })
    void reader.end(log)
    if (passed) ui.inform(`${name} passed. The result stays on this device.`)
    else ui.warn(`${name} failed. The result stays on this device.`, { 'Show Problems': showProblems })
    return Number(!passed)
  } catch (error) {
    localCi.delete(run.commit)
    show(`${messageOf(error)}\n`)
    if (!signal.aborted) ui.warn(`${name} did not run. ${messageOf(error)}`)
    return 2
  }
}
