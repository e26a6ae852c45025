import { runnerName, type TestRunner } from '../../model/ci/test-result'
import { findRevision, latestRevision, revisionNumber } from '../../model/cobs/patch'
import { Failure, messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { methodNames, type LandingCommit } from '../../model/merging/landing'
import { tidyMessage } from '../../model/merging/merge-message'
import { quoted, type Entry } from '../../model/merging/queue'
import { tally } from '../../model/review/verdicts'
import { count, listOf } from '../../model/text'
import type { Repository } from '../../state/repository'
import { planShown, requireMayMerge, type MergeRequest } from '../../writing/merging/merge'
import { requireClearance } from '../../writing/merging/outcome'
import { planMerge, type Plan } from '../../writing/merging/plan'
import { entryOf } from '../../writing/merging/queued'
import type { App } from '../app'
import { confirmRun } from '../ci/test-consent'
import { chooseRunner } from '../ci/test-runner'
import { requireTrust } from '../commands/handler'
import { pickCopy } from '../pick'
import { startQueue } from './running'

interface Question {
  question: string
  detail: string
  button: string
}

const publishing =
  'The result is added to the patch as a new revision, so that the CI node tests it. That publishes it, even if the tests fail. The branch moves only if a node that you trust says that they passed.'

/** The commits whose code a test of the entry runs. */
function headsOf({ patches }: Repository, { seen, earlier }: Entry): string[] {
  const heads = Object.entries(seen).flatMap(([id, { revision }]) => {
    const patch = patches.get(id)
    return (patch && findRevision(patch, revision)?.head) ?? []
  })
  return earlier === undefined ? heads : [...heads, earlier]
}

/** Says what testing in this way risks, in one question. Throws if it is declined. */
async function consent(app: App, repository: Repository, entries: Entry[], runner: TestRunner, also?: Question) {
  if (runner.kind !== 'node') {
    const heads = entries.flatMap((entry) => headsOf(repository, entry))
    await confirmRun(app, repository, heads, runner, also)
    return
  }
  const question = also?.question ?? 'Publish the result, so that the CI node tests it?'
  const detail = [also?.detail, publishing].filter(Boolean).join('\n\n')
  if (!(await app.ui.confirm(question, detail, 'Publish and Test')))
    throw new Failure('cancelled', 'Nothing was published.')
}

async function join(
  app: App,
  repository: Repository,
  plans: readonly [Plan, ...Plan[]],
  ask?: (runner: TestRunner) => Question,
): Promise<void> {
  const { mergeQueue, rid } = repository
  const { root } = await pickCopy(app, repository, {})
  const runner = await chooseRunner(app, repository, plans[0].revision.head)
  const entries = plans.map((plan) => entryOf(plan, { queuedAt: 0, runner: runner.kind, root }))
  await consent(app, repository, entries, runner, ask?.(runner))
  await app.signer.unlock(repository.profile)
  await mergeQueue.reload()
  const { isPaused } = mergeQueue
  const start = Math.max(Date.now(), ...mergeQueue.files.value.entries.map(({ queuedAt }) => queuedAt + 1))
  for (const [index, entry] of entries.entries()) {
    if (mergeQueue.has(entry.patch)) continue
    // One whose consent lapsed while no window ran the queue would take the new one out with it.
    for (const old of mergeQueue.files.value.entries) if (old.patch === entry.patch) await mergeQueue.saved.remove(old)
    await mergeQueue.saved.add({ ...entry, queuedAt: start + index })
  }
  if (!isPaused) {
    void startQueue(app, repository)
    return
  }
  await mergeQueue.reload()
  app.ui.warn('The merge queue is paused, so nothing in it is tested or merged until you resume it.', {
    'Resume Queue': () => app.ui.execute('resumeMergeQueue', { rid }),
  })
}

function requireTestable({ landing, clearance }: Plan): void {
  if (landing.method === 'record')
    throw new Failure('invalid', `${landing.branch} has its changes already, so it only needs to be marked as merged.`)
  requireClearance(landing, clearance)
}

function withMessage(plan: Plan, message: string | undefined): Plan {
  if (message === undefined || plan.landing.message === undefined) return plan
  if (tidyMessage(message) === '') throw new Failure('invalid', 'The commit needs a message.')
  return { ...plan, landing: { ...plan.landing, message } }
}

/** Queues the merge that the box showed. It returns once the patch waits, and the queue goes on by itself. */
export async function queueShown(app: App, repository: Repository, request: MergeRequest): Promise<void> {
  requireTrust(app)
  await repository.reader.refresh()
  const plan = await planShown(repository, request)
  requireTestable(plan)
  await join(app, repository, [withMessage(plan, request.message)])
}

/** The merge of a patch whose box is not in sight. What only the box can show is refused. */
async function planUnseen(repository: Repository, id: string): Promise<Plan> {
  const patch = repository.require({ kind: 'patch', id })
  requireMayMerge(repository, patch)
  if (repository.mergeQueue.has(id)) throw new Failure('invalid', 'It is in the merge queue already.')
  const revision = latestRevision(patch).id
  let plan = await planMerge(repository, id, revision)
  // Only one patch can be a fast-forward, and a rebase gives the same commits where that is possible.
  if (plan.landing.method === 'fast-forward') plan = await planMerge(repository, id, revision, 'rebase')
  const { method, answered, resolved, unshared, earlier } = plan.landing
  // Another delegate's merge is held back until the ones before it are taken too, which the gate sees in its turn.
  if (method !== 'agree') requireTestable(plan)
  else if (earlier?.tip === plan.target.onto) throw new Failure('invalid', 'It only needs to be marked as merged.')
  const isStrange = ({ patch: owner, leftOut }: LandingCommit) =>
    owner && !leftOut && (owner.rejected || !plan.layers.some((layer) => layer.patch.id === owner.id))
  const bringsOthers = method !== 'agree' && plan.landing.commits.some(isStrange)
  if (resolved || answered.length > 0 || unshared?.replaced || bringsOthers)
    throw new Failure('invalid', 'Its page has a warning that you need to see, so queue it from there.')
  return withMessage(plan, await repository.mergeChoices.message(id, method))
}

function describePlan({ people, turns }: Repository, { patch, revision, landing, layers }: Plan): string {
  const beneath = layers.slice(0, -1).map((layer) => quoted(layer.patch.title))
  const facts = [
    `revision ${revisionNumber(patch, revision.id)} by ${people.nameOf(patch.author)}`,
    ...(patch.status === 'draft' ? ['a draft'] : []),
    listOf(tally(turns.standings(patch, revision))) || 'no verdict',
    `${methodNames[landing.method]} into ${landing.branch}`,
    ...(beneath.length > 0 ? [`with ${listOf(beneath)} beneath it`] : []),
  ]
  return `• ${quoted(patch.title)}: ${facts.join(', ')}`
}

/** Queues the latest revisions of several patches after one question, each with the method that its box would show. */
export async function queuePatches(app: App, repository: Repository, ids: readonly string[]): Promise<void> {
  requireTrust(app)
  const [plans, refused] = [[] as Plan[], [] as string[]]
  await app.ui.cancellable('Working out what would land', async (signal) => {
    await Promise.all([repository.reader.refresh(), repository.mergeQueue.reload()])
    for (const id of new Set(ids)) {
      if (signal.aborted) throw new Failure('cancelled', 'Nothing was queued.')
      await planUnseen(repository, id).then(
        (plan) => plans.push(plan),
        (error: unknown) =>
          refused.push(`• ${quoted(repository.patches.get(id)?.title ?? shortId(id))}: ${messageOf(error)}`),
      )
    }
  })
  // What others are built on goes first.
  const height = ({ landing, layers }: Plan) => (landing.method === 'agree' ? landing.commits : layers).length
  const [first, ...others] = plans.sort((a, b) => height(a) - height(b))
  if (!first) throw new Failure('invalid', refused.join('\n') || 'No patch was chosen.')
  const ask = (runner: TestRunner) => ({
    question: `Test and merge ${others.length > 0 ? count(plans.length, 'patch', 'patches') : quoted(first.patch.title)}?`,
    detail: [
      plans.map((plan) => describePlan(repository, plan)).join('\n'),
      ...(refused.length > 0 ? [`These are left out:\n${refused.join('\n')}`] : []),
      `A patch is pushed only if its result passes the tests, which run with ${runnerName(runner)}.`,
    ].join('\n\n'),
    button: 'Test and Merge',
  })
  await join(app, repository, [first, ...others], ask)
}

/** Goes on with a paused queue, in this window. It asks again only if the way of testing has changed. */
export async function resumeQueue(app: App, repository: Repository): Promise<void> {
  requireTrust(app)
  const { mergeQueue, copies } = repository
  await Promise.all([repository.reader.refresh(), mergeQueue.reload()])
  const entries = mergeQueue.waiting.value.map(({ entry }) => entry)
  const [head] = entries.flatMap((entry) => headsOf(repository, entry))
  if (!mergeQueue.isPaused || head === undefined) throw new Failure('invalid', 'The merge queue is not paused.')
  const runner = await chooseRunner(app, repository, head)
  const changed = entries.filter((entry) => entry.runner !== runner.kind)
  if (changed.length > 0) await consent(app, repository, changed, runner)
  const isHere = (entry: Entry) => copies.value.some(({ root }) => root === entry.root)
  const here = entries.every(isHere) ? undefined : await pickCopy(app, repository, {})
  await app.signer.unlock(repository.profile)
  await mergeQueue.reload()
  for (const entry of entries.filter((one) => changed.includes(one) || !isHere(one))) {
    const root = isHere(entry) || !here ? entry.root : here.root
    if (mergeQueue.waitingOf(entry.patch)?.entry.id === entry.id)
      await mergeQueue.saved.add({ ...entry, runner: runner.kind, root })
  }
  void startQueue(app, repository)
}
