import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { requireTrust } from '../../app/commands/handler'
import { confirm, inform, warn } from '../../editor/notify'
import type { LocalResult } from '../../model/ci/ci'
import { messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { checkLocalRun, runLocalCi, type Adapter, type LocalRun } from '../../radicle/local-ci'
import { expandPath } from '../../radicle/locate'
import type { Repository } from '../../state/repository'
import { taskName, type LocalProblems } from './local-problems'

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

function terminalFor(
  repository: Repository,
  run: LocalRun,
  results: Map<string, LocalResult>,
  problems: LocalProblems,
): vscode.Pseudoterminal {
  const reader = problems.begin(repository, run.commit)
  const [output, closed, abort] = [
    new vscode.EventEmitter<string>(),
    new vscode.EventEmitter<number>(),
    new AbortController(),
  ]
  const print = (text: string) => {
    reader.print(text)
    output.fire(text.replace(/\r?\n/g, '\r\n'))
  }
  const go = async () => {
    const name = `Local CI for ${shortId(run.commit)}`
    results.set(run.commit, { state: 'running' })
    print(`rad ci --commit ${run.commit}\n`)
    try {
      const { passed, log } = await runLocalCi(repository.profile.rad, run, print, abort.signal)
      results.set(run.commit, { state: passed ? 'passed' : 'failed', log })
      void reader.end(log)
      if (passed) inform(`${name} passed. The result stays on this device.`)
      else
        warn(`${name} failed. The result stays on this device.`, {
          'Show Problems': () => vscode.commands.executeCommand('workbench.panel.markers.view.focus'),
        })
      closed.fire(Number(!passed))
    } catch (error) {
      results.delete(run.commit)
      print(`${messageOf(error)}\n`)
      if (!abort.signal.aborted) warn(`${name} did not run. ${messageOf(error)}`)
      closed.fire(2)
    }
  }
  return {
    onDidWrite: output.event,
    onDidClose: closed.event,
    open: () => void go(),
    close: () => {
      abort.abort()
    },
  }
}

export async function runLocally(
  app: App,
  repository: Repository,
  commit: string,
  results: Map<string, LocalResult>,
  problems: LocalProblems,
): Promise<void> {
  requireTrust(app)
  const run = { rid: repository.rid, storage: repository.storage, commit, adapter: adapterFromSettings(app) }
  await checkLocalRun(repository.profile.rad, run)
  const stranger = await strangerBehind(repository, commit)
  if (
    stranger !== undefined &&
    !(await confirm(
      `Run CI on ${stranger}?`,
      'Its code runs on this device, with whatever access your adapter gives it.',
      'Run CI',
    ))
  )
    return
  const execution = new vscode.CustomExecution(() => Promise.resolve(terminalFor(repository, run, results, problems)))
  const task = new vscode.Task(
    { type: 'radicle-ci', commit },
    vscode.TaskScope.Workspace,
    taskName(commit),
    'Radicle',
    execution,
    [],
  )
  await vscode.tasks.executeTask(task)
}
