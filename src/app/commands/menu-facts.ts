import {
  isActive,
  isUnresolved,
  lastReviewedBy,
  patchThreads,
  type Lifecycle,
  type Patch,
} from '../../model/cobs/patch'
import { mayChangeStatus, mayMerge, mayWithdraw, type Actor } from '../../model/cobs/permissions'
import type { App } from '../app'
import type { ContextKey } from './when'

/** Far quicker to ask of thousands of patches than to build their threads. */
const hasReviewComments = ({ revisions }: Patch) =>
  revisions.some(({ reviews }) => reviews.some(({ comments }) => comments.length > 0))

/** What the manifest's `when` clauses test, so that a command is hidden where it cannot apply. Read reactively. */
export function menuFacts({ installation, workspace, drafts }: App) {
  const repositories = () => workspace.repositories.value
  const somePatch = (fits: (actor: Actor, patch: Patch) => unknown) => () =>
    workspace.all.value.some(({ actor, patches }) => patches.all.value.some((patch) => fits(actor, patch)))
  const canBecome = (status: Lifecycle) =>
    somePatch((actor, patch) => patch.status !== status && mayChangeStatus(actor, patch))

  return {
    hasRad: () => ['ready', 'no-profile'].includes(installation.setup.value.type),
    hasIdentity: () => installation.profile !== undefined,
    hasRepository: () => repositories().length > 0,
    hasPatches: somePatch(() => true),
    hasActivePatches: somePatch((_, patch) => isActive(patch)),
    hasRevisions: somePatch((_, patch) => patch.revisions.length > 1),
    hasReviewed: somePatch(({ nid }, patch) => lastReviewedBy(patch, nid)),
    hasUnresolved: somePatch((_, patch) => hasReviewComments(patch) && patchThreads(patch).some(isUnresolved)),
    hasTurns: () => repositories().some(({ turns }) => turns.mine.value.length > 0),
    canDraft: canBecome('draft'),
    canOpen: canBecome('open'),
    canArchive: canBecome('archived'),
    hasIssues: () =>
      workspace.all.value.some(({ reader, refs }) => reader.updated.value.count > 0 && refs.objects.issue.size > 0),
    hasCi: () =>
      workspace.all.value.some(
        ({ reader, refs, ci }) =>
          reader.updated.value.count > 0 && (refs.objects.job.size > 0 || ci.reported.value.length > 0),
      ),
    hasFailedCi: () =>
      repositories().some(({ patches, ci }) =>
        patches.all.value.some((patch) => isActive(patch) && ci.ofPatch(patch).state === 'failed'),
      ),
    hasInbox: () => (workspace.notifications.value?.inboxes.value.length ?? 0) > 0,
    hasDeleted: () =>
      repositories().some(({ patches, issues }) =>
        [patches, issues].some(({ deleted, missing }) => deleted.size + missing.size > 0),
      ),
    hasFollowed: () => workspace.node.value?.peers.value?.some(({ blocked }) => !blocked) ?? false,
    hasBlocked: () => workspace.node.value?.peers.value?.some(({ blocked }) => blocked) ?? false,
    hasCoDelegates: () =>
      repositories().some(({ actor, project }) => actor.isDelegate && (project.value?.delegates.length ?? 0) > 1),
    canMerge: () =>
      repositories().some(({ actor, patches, project }) =>
        patches.all.value.some((patch) => mayMerge(actor, patch, project.value)),
      ),
    canRebase: somePatch(({ nid }, patch) => isActive(patch) && patch.author === nid),
    canWithdraw: somePatch((actor, patch) => patch.revisions.some((revision) => mayWithdraw(actor, patch, revision))),
    canPublish: () => workspace.copies.value?.some(({ head }) => head.value && !head.value.remote) ?? false,
    isDelegate: () => workspace.all.value.some(({ actor }) => actor.isDelegate),
    managesPrivate: () => repositories().some(({ actor, project }) => actor.isDelegate && project.value?.allowed),
    nodeRunning: () => workspace.node.value?.running.value ?? false,
    hasDrafts: () => drafts.all.value.length > 0,
    canSeed: () => repositories().some(({ seeding }) => seeding.current.value === 'unseeded'),
    canUnseed: () => repositories().some(({ seeding }) => seeding.current.value !== 'unseeded'),
    offDefaultBranch: () =>
      repositories().some(({ copies, project }) =>
        copies.value.some(({ head }) => head.value?.branch !== project.value?.defaultBranch),
      ),
  } satisfies Partial<Record<ContextKey, () => boolean>>
}
