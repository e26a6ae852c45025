import type { Diffs } from '../../compare/diffs'
import { commitInterdiff, pairOwnCommits, spanOf } from '../../compare/paired-commits'
import type { Span } from '../../compare/scratch'
import { threadsChangedBy } from '../../compare/thread-changes'
import { commentsOf, commitMessagePath, describeLocation } from '../../model/cobs/discussion'
import { isUnresolved, latestRevision, patchThreads, revisionNumber, type Patch } from '../../model/cobs/patch'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import type { CommitSince, OpenThread, RevisionView } from '../../protocol/compose'
import type { Repository } from '../../state/repository'
import type { Source, Surveyed } from '../../writing/proposing/plan'
import { planStack, type StackPlan } from '../../writing/proposing/stack-plan'
import type { App } from '../app'
import type { Failed } from './readings'
import { hasSuggestions } from './suggestions'

/** A review's thread until it is resolved. Any other cannot be, and is open until the person has the last word. */
function openThreadsOf({ profile, people }: Repository, patch: Patch) {
  return patchThreads(patch).filter(
    (thread) =>
      !people.isBlocked(thread.root.author) &&
      (thread.review ? isUnresolved(thread) : commentsOf(thread).at(-1)?.author !== profile.nid),
  )
}

async function threadsOf(repository: Repository, diffs: Diffs, patch: Patch, next: Span): Promise<OpenThread[]> {
  const open = openThreadsOf(repository, patch)
  const changed = open.length > 0 ? await threadsChangedBy(diffs, patch, next) : undefined
  // A commit that git no longer recognises has not thereby been reworded.
  const pairs = changed?.size ? await pairOwnCommits(diffs, latestRevision(patch), next) : []
  for (const { id, location } of open.map(({ root }) => root)) {
    const { commit, earlier } = pairs.find((pair) => pair.earlier?.id === location?.commit) ?? {}
    const isSame = earlier && earlier.subject === commit?.subject && earlier.body === commit.body
    if (location?.path === commitMessagePath && isSame) changed?.delete(id)
  }
  return open.map(({ root: { id, author, body, location }, replies }) => {
    const text = truncate(body.slice(0, 1000).replace(/`{3,}suggestion[^]*/, '(a suggestion)'), 160)
    const where = location && describeLocation(location)
    return { patch: patch.id, post: id, author, where, text, replies: replies.length, done: changed?.has(id) === true }
  })
}

async function commitsSince(diffs: Diffs, patch: Patch, next: Span): Promise<CommitSince[]> {
  const rows: CommitSince[] = []
  for (const { state, commit, earlier } of await pairOwnCommits(diffs, latestRevision(patch), next)) {
    const changes = state === 'changed' ? (await commitInterdiff(diffs, earlier, commit)).files : []
    rows.push({ state, commit, changes: changes.map(({ path }) => path) })
  }
  return rows
}

/** The stack's plan, where it is more than pushing this branch as it is. */
async function stackOf(
  source: Source,
  { ground, lowers, plan }: Surveyed,
  patch: Patch,
): Promise<StackPlan | undefined> {
  if (!ground.own.some(({ id }) => id === patch.id)) return undefined
  if (lowers.length === 0 && ground.stacks.above(patch).length === 0) return undefined
  const stack = await planStack(source.repository, source.copy, patch.id, { head: plan.head, branch: source.branch })
  const isMore = stack.view.updates.some(({ id, restackedOn, problem }) => id !== patch.id || (restackedOn ?? problem))
  return isMore ? stack : undefined
}

/** Compares the branch with the patch. A part that cannot be read is left out, and the revision can still be pushed. */
export async function reviewSoFar(
  source: Source,
  diffs: Diffs,
  surveyed: Surveyed,
  patch: Patch,
  failed: Failed,
): Promise<RevisionView> {
  const { repository } = source
  const { base, head } = surveyed.plan
  const orNothing = <T>(part: 'since' | 'stack' | 'threads', reading: Promise<T>) =>
    reading.catch((error: unknown) => {
      failed(part, error)
      return undefined
    })
  const [commits, stack, own] = await Promise.all([
    orNothing('since', commitsSince(diffs, patch, { base, head })),
    orNothing('stack', stackOf(source, surveyed, patch)),
    orNothing('threads', threadsOf(repository, diffs, patch, { base, head })),
  ])
  const threads = own ?? []
  for (const push of stack?.pushes ?? []) {
    if (push.patch.id === patch.id || push.from.branch === undefined) continue
    const next = { base: push.stoodOn, head: push.from.head }
    threads.push(...((await orNothing('threads', threadsOf(repository, diffs, push.patch, next))) ?? []))
  }
  return {
    ...{ patch: patch.id, commits, threads, stack: stack?.view },
    since: revisionNumber(patch, latestRevision(patch).id),
    isPushed: patch.revisions.some((revision) => revision.base === base && revision.head === head),
    hasSuggestions: openThreadsOf(repository, patch).some(hasSuggestions),
  }
}

/** Opens how a commit of the branch differs from the one that it replaces, or all of one that replaces none. */
export async function showCommitChanges(
  { ui }: App,
  diffs: Diffs,
  patch: Patch,
  next: Span,
  id: string,
): Promise<void> {
  const pair = (await pairOwnCommits(diffs, latestRevision(patch), next)).find(({ commit }) => commit.id === id)
  if (!pair) return
  const { commit, earlier, state } = pair
  const { dir, files } =
    state === 'changed'
      ? await commitInterdiff(diffs, earlier, commit)
      : { dir: diffs.storage.dir, files: await diffs.files(spanOf(commit)) }
  const title = state === 'changed' ? `since revision ${revisionNumber(patch, latestRevision(patch).id)}` : shortId(id)
  await ui.showDiffs({ title, old: { dir }, new: { dir: diffs.storage.dir } }, files, commit.subject)
}
