import * as v from 'valibot'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { CommandName } from '../../app/commands/all'
import { command } from '../../app/commands/handler'
import { operandOf, type Operand } from '../../app/commands/operand'
import { pickPatch, pickRepository } from '../../app/pick'
import type { Choice } from '../../app/ui'
import type { Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { openInBrowser } from '../../editor/browser'
import { execute } from '../../editor/commands'
import { busy, inform } from '../../editor/notify'
import {
  ciLooks,
  ciObstacles,
  describeCi,
  logUrl,
  runKey,
  type CiObstacle,
  type JudgedRun,
  type LocalResult,
} from '../../model/ci/ci'
import { currentRevision, isActive } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { didOf, nidPattern, shortId } from '../../model/ids'
import { setSeeding } from '../../radicle/policy'
import type { Repository } from '../../state/repository'
import { ciView } from './ci-view'
import { LocalProblems } from './local-problems'
import { Logs } from './logs'
import { ciNotifications } from './notifications'
import { runFacts, runTitle } from './run-text'
import { ciStatusBar } from './status-bar'

/** The page asks for this, so that the errors it then lists stay in sight. */
const besideSchema = v.object({ beside: v.literal(true) })

async function mend(repository: Repository, obstacle: CiObstacle | undefined): Promise<void> {
  const operand = { rid: repository.rid }
  if (obstacle === 'stopped') await execute('startNode')
  else if (obstacle === 'unannounced') await execute('announce', operand)
  else {
    if (obstacle) await setSeeding(repository.profile.rad, repository.rid, 'all')
    await execute('fetch', operand)
  }
}

export function ciFeature(app: App, localCi: Map<string, LocalResult>): Feature {
  const logs = new Logs(app)
  const localProblems = new LocalProblems(app)

  const pickCommit = async (operand: Operand): Promise<{ repository: Repository; commit: string }> => {
    if (operand.commit === undefined && operand.id !== undefined) {
      const { repository, revision } = await pickPatch(app, operand)
      return { repository, commit: revision.head }
    }
    const repository = await pickRepository(app, operand)
    if (operand.commit !== undefined) return { repository, commit: operand.commit }
    const heads = repository.copies.value.flatMap(({ head }) =>
      head.value?.commit === undefined
        ? []
        : { value: head.value.commit, icon: 'git-commit', label: 'The checked-out commit' },
    )
    const patches = repository.patches.all.value
      .filter(isActive)
      .map((patch) => ({ value: currentRevision(patch).head, icon: 'git-pull-request', label: patch.title }))
    return {
      repository,
      commit: await choose(
        'Which commit?',
        [...heads, ...patches].map((choice) => ({ ...choice, description: shortId(choice.value) })),
      ),
    }
  }
  const pickRun = async (operand: Operand, fits: (run: JudgedRun) => unknown, lacking: string) => {
    const { repository, commit } = await pickCommit(operand)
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
    return { repository, run: second ? await choose('Which run?', choices) : first }
  }
  const pickLog = (operand: Operand) =>
    pickRun(operand, logUrl, 'No run of this commit has a log at an http or https address.')

  const showRuns = async (asked: Operand) => {
    const { repository, commit } = await pickCommit(asked)
    await repository.jobs.load([commit])
    const ci = repository.ci.of(commit)
    const operand = { rid: repository.rid, commit, id: asked.id }
    const obstacle =
      ci.state === 'none' ? repository.ci.obstacle(repository.patches.get(asked.id ?? '')?.author) : undefined
    const local = localCi.get(commit)
    const run =
      (name: CommandName, more: Operand = {}) =>
      () =>
        execute(name, { ...operand, ...more })
    const choices: (Choice<() => unknown> | false)[] = [
      ...[...ci.runs].reverse().flatMap((found) => {
        const url = logUrl(found)
        const about = { run: runKey(found), nid: found.node }
        return [
          {
            value: run('openCiLog', about),
            icon: ciLooks[found.state].icon,
            label: runTitle(repository, found),
            description: runFacts(found, Date.now()),
            detail: url,
          },
          url !== undefined && { value: run('openCiLogInEditor', about), icon: 'blank', label: 'Open Log in Editor' },
          !found.trusted && { value: run('trustCiNode', about), icon: 'blank', label: 'Trust This CI Node' },
        ]
      }),
      ...ci.problems.map((detail) => ({
        value: run('showExtensionLog'),
        icon: 'warning',
        label: 'Could not read CI',
        detail,
      })),
      obstacle !== undefined && {
        value: run('mendCi'),
        icon: 'wrench',
        label: ciObstacles[obstacle].fix,
        detail: ciObstacles[obstacle].text,
      },
      {
        value: run('runCiLocally'),
        icon: 'play',
        label: 'Run CI Locally',
        description: local && `the last local run ${local.state === 'running' ? 'is going on' : local.state}`,
      },
      asked.id !== undefined && {
        value: run('viewPatchDetails'),
        icon: 'git-pull-request',
        label: 'Open Patch Details',
      },
    ]
    const chosen = await choose(
      `${describeCi(ci)} for commit ${shortId(commit)}`,
      choices.filter((choice) => choice !== false),
    )
    await chosen()
  }

  return {
    parts: [logs, localProblems, ciNotifications(app), ...ciStatusBar(app), ...ciView(app, localCi)],
    commands: {
      showCiRuns: command('list the CI runs', showRuns),
      openCiLog: command('open the log', async (operand) => openInBrowser((await pickLog(operand)).run.log)),
      openCiLogInEditor: {
        what: 'open the log',
        run: async (argument) => {
          const { repository, run } = await pickLog(operandOf(argument))
          const column = v.is(besideSchema, argument) ? vscode.ViewColumn.Beside : undefined
          await busy('Fetching the log', () => logs.open(repository, run, column))
        },
      },
      openFailedCiLog: command('open the log', async (operand) => {
        const { repository, run } = await pickRun(
          operand,
          (found) => found.state === 'failed' && found.decides && logUrl(found),
          'No failed run of this commit has a log at an http or https address.',
        )
        await busy('Fetching the log', () => logs.open(repository, run))
      }),
      trustCiNode: command('trust the node', async (operand) => {
        const nid = nidPattern.test(operand.nid ?? '')
          ? (operand.nid ?? '')
          : (await pickRun(operand, (run) => !run.trusted, 'No unknown node has run this commit.')).run.node
        const before = app.settings.get('ci.trustedNodes')
        if (before.includes(didOf(nid))) return
        await app.settings.set('ci.trustedNodes', [...before, didOf(nid)])
        inform(`CI results from ${nid} are trusted from now on.`, {
          Undo: () =>
            app.settings.set(
              'ci.trustedNodes',
              app.settings.get('ci.trustedNodes').filter((node) => node !== didOf(nid)),
            ),
        })
      }),
      mendCi: command('make CI results arrive', async (operand) => {
        const repository = await pickRepository(app, operand)
        await mend(repository, repository.ci.obstacle(repository.patches.get(operand.id ?? '')?.author))
      }),
      runCiLocally: command('run CI locally', async (operand) => {
        const { repository, commit } = await pickCommit(operand)
        const { runLocally } = await import('./local-run.lazy')
        await runLocally(app, repository, commit, localCi, localProblems)
      }),
    },
  }
}
