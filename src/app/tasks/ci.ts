import { ciLooks, ciObstacles, describeCi, logUrl, runKey } from '../../model/ci/ci'
import { hasVerdict, localLooks } from '../../model/ci/test-result'
import { didOf, nidIn, shortId } from '../../model/ids'
import { setSeeding } from '../../radicle/policy'
import type { App } from '../app'
import { runFacts, runTitle } from '../ci/run-text'
import type { CommandName } from '../commands/all'
import type { Operand } from '../commands/operand'
import type { Choice } from '../ui'

/** Lists a commit's runs with what can be done about them, and does what the user chooses. `id` is its patch's. */
export async function showRuns(app: App, about: { rid: string; commit: string; id?: string | undefined }) {
  const { rid, commit, id } = about
  const repository = app.workspace.require(rid)
  await repository.jobs.load([commit])
  const ci = repository.ci.of(commit)
  const obstacle = ci.state === 'none' ? repository.ci.obstacle(repository.patches.get(id ?? '')?.author) : undefined
  const local = app.localCi.get(commit)
  const step = (name: CommandName, more: Operand = {}) => ({ name, operand: { ...about, ...more } })
  const choices: (Choice<ReturnType<typeof step>> | false)[] = [
    ...[...ci.runs].reverse().flatMap((run) => {
      const url = logUrl(run)
      const ofRun = { run: runKey(run), nid: run.node }
      return [
        {
          value: step('openCiLog', ofRun),
          icon: ciLooks[run.state].icon,
          label: runTitle(repository, run),
          description: runFacts(run, Date.now()),
          detail: url,
        },
        url !== undefined && { value: step('openCiLogInEditor', ofRun), icon: 'blank', label: 'Open Log in Editor' },
        !run.trusted && { value: step('trustCiNode', ofRun), icon: 'blank', label: 'Trust This CI Node' },
      ]
    }),
    ...ci.problems.map((detail) => ({
      value: step('showExtensionLog'),
      icon: 'warning',
      label: 'Could not read CI',
      detail,
    })),
    obstacle !== undefined && {
      value: step('mendCi'),
      icon: 'wrench',
      label: ciObstacles[obstacle].fix,
      detail: ciObstacles[obstacle].text,
    },
    {
      value: step('runCiLocally'),
      icon: 'play',
      label: 'Run CI Locally',
      description: local && localLooks[local.state].text,
    },
    local !== undefined &&
      hasVerdict(local) && { value: step('openLocalCiLog'), icon: 'output', label: 'Open Log of Local Run' },
    local !== undefined &&
      hasVerdict(local) &&
      !local.isPublished && { value: step('publishCiResult'), icon: 'cloud-upload', label: 'Publish Result' },
    repository.jobs.recentCommits().length + repository.ci.reported.value.length === 0 && {
      value: step('setUpCi'),
      icon: 'rocket',
      label: 'Set Up CI…',
    },
    id !== undefined && { value: step('viewPatchDetails'), icon: 'git-pull-request', label: 'Open Patch Details' },
  ]
  const { name, operand } = await app.ui.choose(
    `${describeCi(ci)} for commit ${shortId(commit)}`,
    choices.filter((choice) => choice !== false),
  )
  await app.ui.execute(name, operand)
}

/** Gives whether that changed anything. */
export async function setNodeTrusted({ settings }: App, nid: string, trusted: boolean): Promise<boolean> {
  const before = settings.get('ci.trustedNodes')
  if (before.some((node) => nidIn(node) === nid) === trusted) return false
  await settings.set(
    'ci.trustedNodes',
    trusted ? [...before, didOf(nid)] : before.filter((node) => nidIn(node) !== nid),
  )
  return true
}

/** Starts the node, announces, or seeds from all peers: whichever keeps CI results from arriving. `id` is a patch's. */
export async function removeCiObstacle(app: App, { rid, id }: { rid: string; id?: string | undefined }) {
  const repository = app.workspace.require(rid)
  const obstacle = repository.ci.obstacle(repository.patches.get(id ?? '')?.author)
  if (obstacle === 'stopped') await app.ui.execute('startNode')
  else if (obstacle === 'unannounced') await app.ui.execute('announce', { rid })
  else {
    if (obstacle) await setSeeding(repository.profile.rad, rid, 'all')
    await app.ui.execute('fetch', { rid })
  }
}
