import { shallowReactive } from '@vue/reactivity'
import { inReadingOrder } from '../../compare/reading-order'
import { followedThreadCounts } from '../../compare/thread-changes'
import type { ChangedFile } from '../../model/changes/change'
import { ciLooks, ciObstacles, describeCi, isUnvouched, type Ci, type CiState } from '../../model/ci/ci'
import { describeRedTarget } from '../../model/ci/red-target'
import {
  currentRevision,
  isActive,
  isUnresolved,
  lastReviewedBy,
  latestRevision,
  patchThreads,
  revisionNumber,
  type Patch,
} from '../../model/cobs/patch'
import { mayChangeStatus, mayMerge } from '../../model/cobs/permissions'
import { failedWith, messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { describeStanding, tally } from '../../model/review/verdicts'
import { capitalise, count, listOf, opening, truncate } from '../../model/text'
import { age, ago, fullDate } from '../../model/time'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { baselineOf, commitsRow, type FailedRow } from './commit-rows'
import { fileRows } from './file-rows'
import { failingTarget } from './groups'
import { patchLook, twinsOf } from './patch-look'
import { problemRow, retryRow, type Badge, type Row } from './row'

const viewedUnknown = 'Your viewed files could not be read'

const ciMarks: Record<CiState, string> = {
  passed: '✓',
  failed: '✗',
  running: '↻',
  stalled: '!',
  unreadable: '!',
  none: '',
  loading: '',
}

/** There is room for two marks. */
function badgeFor(ci: Ci, unread: boolean, hasTwin: boolean): Badge | undefined {
  const mark = isUnvouched(ci) ? '?' : ciMarks[ci.state]
  const meaning = [unread && 'Unread', hasTwin && 'Same change as another patch', mark && describeCi(ci)]
  const text = [unread && '●', hasTwin && '=', mark].filter(Boolean).slice(-2).join('')
  const alarming = ci.state === 'failed' && !ci.untrusted
  return text ? { text, meaning: meaning.filter(Boolean).join(', '), alarming } : undefined
}

/** Twins often share their title too, so the id tells them apart. */
function sameChangeText(twins: readonly Patch[]): string | undefined {
  const names = twins.map(({ id, title }) => `“${truncate(title, 60)}” (${shortId(id)})`)
  return twins.length > 0 ? `same change as ${listOf(names, 3)}` : undefined
}

/** What holds for every row is said above the list. */
function ciText(repository: Repository, patch: Patch, ci: Ci): string | undefined {
  if (ci.state !== 'none') return ci.state === 'loading' ? undefined : describeCi(ci)
  if (!isActive(patch)) return undefined
  if (repository.ci.obstacle(patch.author) === 'unannounced') return `No CI (${ciObstacles.unannounced.short})`
  return repository.ci.hasAny.value ? describeCi(ci) : undefined
}

function tooltip(app: App, repository: Repository, patch: Patch): string {
  const revision = currentRevision(patch)
  const names = (nids: readonly string[]) => listOf(nids.map((nid) => repository.people.nameOf(nid)))
  const when = (nid: string, at: number) => `by ${repository.people.nameOf(nid)}, ${ago(at, Date.now())}`
  const ci = repository.ci.ofPatch(patch)
  const obstacle = ci.state === 'none' && isActive(patch) ? repository.ci.obstacle(patch.author) : undefined
  const unresolved = patchThreads(patch).filter(isUnresolved).length
  const reason = repository.turns.reason(patch)
  const viewedProblem = app.viewed.problem(patch)
  const lower = repository.mergeFacts.lower(patch)
  const red = failingTarget(repository, patch)
  const facts = [
    reason && `Your turn: ${reason}`,
    `${capitalise(patch.status)} patch ${shortId(patch.id)}${repository.checkouts.byPatch.value.has(patch.id) ? ', checked out' : ''}`,
    `Opened ${when(patch.author, patch.revisions[0].at)} (${fullDate(patch.revisions[0].at)})`,
    revision.id !== patch.id &&
      `Revision ${revisionNumber(patch, revision.id)} at ${shortId(revision.head)} ${when(revision.author, revision.at)}`,
    ...patch.merges.map((merge) => `Merged as ${shortId(merge.commit)} ${when(merge.author, merge.at)}`),
    ...repository.turns
      .standings(patch)
      .map((one) => describeStanding(patch, one, repository.people.nameOf(one.reviewer))),
    repository.turns.hasLanded(patch) && `${repository.targetBranchOf(patch)} has all of its changes already`,
    capitalise(sameChangeText(twinsOf(repository, patch)) ?? ''),
    repository.mergeFacts.conflicts(patch) && `Conflicts with ${repository.targetBranchOf(patch)}`,
    red && describeRedTarget(red),
    lower && `Stacked on “${truncate(lower.title, 80)}” (${lower.status})`,
    unresolved > 0 && count(unresolved, 'unresolved thread'),
    [describeCi(ci), ...ci.problems, obstacle && ciObstacles[obstacle].text].filter(Boolean).join('. '),
    viewedProblem !== undefined && `${viewedUnknown}: ${viewedProblem}`,
    patch.labels.length > 0 && `Labels: ${listOf(patch.labels)}`,
    patch.assignees.length > 0 && `Assigned to ${names(patch.assignees)}`,
  ]
  return [truncate(patch.title, 300), opening(patch.revisions[0].body, 300), facts.filter(Boolean).join('\n')]
    .filter(Boolean)
    .join('\n\n')
}

function viewedOf({ viewed }: App, { diffs, reader }: Repository, patch: Patch) {
  return viewed.progress(diffs, patch, () => reader.updated.value.count)
}

/** Patches under which something could not be listed. It is tried again whenever storage is read. */
const incomplete = shallowReactive(new WeakSet<Patch>())

const mostTwinRows = 10

function twinRows(repository: Repository, patch: Patch): Row[] {
  return twinsOf(repository, patch)
    .slice(0, mostTwinRows)
    .map((twin) => ({
      id: `same as ${twin.id}`,
      label: `Same change as ${shortId(twin.id)}`,
      description: `${truncate(twin.title, 300)} · ${repository.people.nameOf(twin.author)}`,
      look: { icon: 'copy' },
      command: 'previewPatch',
      operand: repository.refOf(twin),
    }))
}

/** What the list is sorted by, which is otherwise the last activity. */
function measureOf({ settings, workspace }: App, { changes }: Repository, patch: Patch): string | undefined {
  const order = settings.get('patches.sortBy')
  if (order === 'activity') return age(patch.updatedAt, workspace.now.value)
  if (order === 'age') return `opened ${ago(patch.revisions[0].at, workspace.now.value)}`
  const size = changes.sizeOf(patch)
  return size === undefined ? undefined : count(size, 'line')
}

async function rowsUnder(app: App, repository: Repository, patch: Patch): Promise<Row[]> {
  const revision = currentRevision(patch)
  const operand = { ...repository.refOf(patch), revision: revision.id }
  const failed: FailedRow = (label, error) => {
    incomplete.add(patch)
    return failedWith(error, 'missing-commits')
      ? problemRow('The commits have not arrived', 'Click to fetch', { command: 'fetch', operand, flags: ['missing'] })
      : retryRow(label, messageOf(error), { operand })
  }
  try {
    const [commits, files] = await Promise.all([
      commitsRow(app, repository, patch, failed),
      repository.diffs.files(revision).then((changed) => inReadingOrder(repository.diffs, revision.head, changed)),
    ])
    const viewed = viewedOf(app, repository, patch)?.paths
    const problem = app.viewed.problem(patch)
    const threads = await followedThreadCounts(repository.diffs, patch)
    const details = (file: ChangedFile) => ({
      unresolved: threads(file).unresolved,
      checked: viewed?.has(file.path) ?? false,
    })
    return [
      ...(problem === undefined ? [] : [retryRow(viewedUnknown, problem, { operand })]),
      ...twinRows(repository, patch),
      commits,
      ...fileRows(files, operand, app.settings.get('patches.filesAsTree'), details),
    ]
  } catch (error) {
    return [failed('The changes could not be read', error)]
  }
}

export function patchRow(app: App, repository: Repository, patch: Patch, hasDraft: boolean): Row {
  const { actor } = repository
  const revision = currentRevision(patch)
  const ci = repository.ci.ofPatch(patch)
  const copy = repository.checkouts.byPatch.value.get(patch.id)
  const isBehind = patch.revisions.some(({ head }) => head !== revision.head && head === copy?.head.value?.commit)
  const unread = repository.inbox.isUnread(patch)
  const viewed = viewedOf(app, repository, patch)
  const reviewed = lastReviewedBy(patch, actor.nid)
  const { turns, mergeFacts } = repository
  const hasLanded = turns.hasLanded(patch)
  const twins = twinsOf(repository, patch)
  const viewedProblem = app.viewed.problem(patch)
  const reason = turns.reason(patch)
  const isAside = turns.isAside(patch)
  const red = failingTarget(repository, patch)
  const ciWords = ciText(repository, patch, ci)
  const factsWith = (aboutCi: string | false | undefined) =>
    [
      ...new Set([
        hasLanded && 'already landed',
        reason,
        red && `${red.branch} is failing`,
        mergeFacts.conflicts(patch) && 'conflict',
        ci.state === 'failed' && aboutCi,
      ]),
      hasDraft && 'unsent draft',
      sameChangeText(twins),
      patch.author === actor.nid ? 'you' : repository.people.nameOf(patch.author),
      measureOf(app, repository, patch),
      isActive(patch) && mergeFacts.lower(patch, isActive) && 'stacked',
      !reason && turns.isReady(patch) && 'ready',
      ci.state !== 'failed' && aboutCi,
      ...tally(turns.standings(patch)),
      viewed && viewed.paths.size > 0 && `${viewed.paths.size} of ${viewed.total} viewed`,
      viewedProblem !== undefined && isActive(patch) && 'viewed files unknown',
    ].filter(Boolean)
  const title = truncate(patch.title, 300)
  return {
    id: patch.id,
    label: `${copy ? '➜ ' : ''}${title}`,
    // The badge tells a plain pass.
    description: factsWith(ciWords !== ciLooks.passed.text && ciWords).join(' · '),
    look: patchLook(repository, patch, ci),
    badge: badgeFor(ci, unread, twins.length > 0),
    spoken: [title, `${patch.status} patch`, copy && 'checked out', unread && 'unread', ...factsWith(ciWords)]
      .filter(Boolean)
      .join(', '),
    flags: [
      'patch',
      patch.status !== 'merged' && patch.status,
      ci.state === 'failed' && 'failed',
      patch.status === 'open' && (isAside ? 'aside' : reason && 'turn'),
      copy && 'here',
      (!copy || isBehind) && 'checkout',
      copy && isActive(patch) && 'update',
      mayChangeStatus(actor, patch) && 'status',
      mayMerge(actor, patch, repository.project.value) && !repository.mergeQueue.has(patch.id) && 'merge',
      turns.mayQueue(patch) && 'queueable',
      turns.mayMarkMerged(patch) && 'landed',
      isActive(patch) && patch.author === actor.nid && 'rebase',
      actor.isDelegate && 'triage',
      repository.mayDeleteAsSpam(patch) && 'spam',
      patch.revisions.length > 1 && 'revisions',
      reviewed && reviewed !== latestRevision(patch) && 'revised',
    ],
    operand: repository.refOf(patch),
    tooltip: () => tooltip(app, repository, patch),
    command: 'previewPatch',
    load: () => rowsUnder(app, repository, patch),
    version: [
      revision.id,
      baselineOf(app, repository, patch)?.id,
      reviewed?.id,
      patchThreads(patch).flatMap((thread) => (isUnresolved(thread) ? thread.root.id : [])),
      [...(viewed?.paths ?? [])],
      viewedProblem,
      twins.slice(0, mostTwinRows).map(({ id, title }) => id + title),
      app.settings.get('patches.filesAsTree'),
      incomplete.has(patch) && repository.reader.updated.value.count,
    ],
  }
}
