import * as v from 'valibot'
import * as vscode from 'vscode'
import type { App, Feature } from '../../editor/app'
import { choose, type Choice } from '../../editor/ask'
import { openInBrowser } from '../../editor/browser'
import { command, execute } from '../../editor/commands'
import { busy, inform } from '../../editor/notify'
import { pickPatch, pickRepository } from '../../app/pick'
import { setting, updateSetting } from '../../app/settings'
import { targetOf, type Target } from '../../app/commands/operand'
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
import { Failure } from '../../model/failure'
import { didOf, nidPattern, shortId } from '../../model/ids'
import { currentRevision, isActive } from '../../model/cobs/patch'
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
  const target = { rid: repository.rid }
  if (obstacle === 'stopped') await execute('startNode')
  else if (obstacle === 'unannounced') await execute('announce', target)
  else {
    if (obstacle) await setSeeding(repository.profile.rad, repository.rid, 'all')
    await execute('fetch', target)
  }
}

export function ciFeature(app: App, localCi: Map<string, LocalResult>): Feature {
  const logs = new Logs(app)
  const localProblems = new LocalProblems(app)

  const pickCommit = async (target: Target): Promise<{ repository: Repository; commit: string }> => {
    if (target.commit === undefined && target.id !== undefined) {
      const { repository, revision } = await pickPatch(app, target)
      return { repository, commit: revision.head }
    }
    const repository = await pickRepository(app, target)
    if (target.commit !== undefined) return { repository, commit: target.commit }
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
  const pickRun = async (target: Target, fits: (run: JudgedRun) => unknown, lacking: string) => {
    const { repository, commit } = await pickCommit(target)
    await repository.jobs.load([commit])
    const runs = repository.ci
      .of(commit)
      .runs.filter((run) => fits(run) && [undefined, runKey(run)].includes(target.run))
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
  const pickLog = (target: Target) =>
    pickRun(target, logUrl, 'No run of this commit has a log at an http or https address.')

  const showRuns = async (asked: Target) => {
    const { repository, commit } = await pickCommit(asked)
    await repository.jobs.load([commit])
    const ci = repository.ci.of(commit)
    const target = { rid: repository.rid, commit, id: asked.id }
    const obstacle =
      ci.state === 'none' ? repository.ci.obstacle(repository.patches.get(asked.id ?? '')?.author) : undefined
    const local = localCi.get(commit)
    const run =
      (name: string, more: Target = {}) =>
      () =>
        execute(name, { ...target, ...more })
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
      openCiLog: command('open the log', async (target) => openInBrowser((await pickLog(target)).run.log)),
      openCiLogInEditor: {
        what: 'open the log',
        run: async (argument) => {
          const { repository, run } = await pickLog(targetOf(argument))
          const column = v.is(besideSchema, argument) ? vscode.ViewColumn.Beside : undefined
          await busy('Fetching the log', () => logs.open(repository, run, column))
        },
      },
      openFailedCiLog: command('open the log', async (target) => {
        const { repository, run } = await pickRun(
          target,
          (found) => found.state === 'failed' && found.decides && logUrl(found),
          'No failed run of this commit has a log at an http or https address.',
        )
        await busy('Fetching the log', () => logs.open(repository, run))
      }),
      trustCiNode: command('trust the node', async (target) => {
        const nid = nidPattern.test(target.nid ?? '')
          ? (target.nid ?? '')
          : (await pickRun(target, (run) => !run.trusted, 'No unknown node has run this commit.')).run.node
        const before = setting('ci.trustedNodes')
        if (before.includes(didOf(nid))) return
        await updateSetting('ci.trustedNodes', [...before, didOf(nid)])
        inform(`CI results from ${nid} are trusted from now on.`, {
          Undo: () =>
            updateSetting(
              'ci.trustedNodes',
              setting('ci.trustedNodes').filter((node) => node !== didOf(nid)),
            ),
        })
      }),
      mendCi: command('make CI results arrive', async (target) => {
        const repository = await pickRepository(app, target)
        await mend(repository, repository.ci.obstacle(repository.patches.get(target.id ?? '')?.author))
      }),
      runCiLocally: command('run CI locally', async (target) => {
        const { repository, commit } = await pickCommit(target)
        const { runLocally } = await import('./local-run.lazy')
        await runLocally(repository, commit, localCi, localProblems)
      }),
    },
  }
}
