import { Stacks } from '../../compare/stacks'
import { describeUpdate } from '../../model/changes/push-plan'
import { isActive, latestRevision, type Patch } from '../../model/cobs/patch'
import { Failure, messageOf } from '../../model/failure'
import { count, listOf, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { autorun, type Disposable } from '../../system/reactive'
import { describeStayed } from '../../writing/proposing/follow'
import { pushStack, type ShownStack } from '../../writing/proposing/push-stack'
import { planStack } from '../../writing/proposing/stack-plan'
import type { App } from '../app'
import { asMerger } from './merger'

function turnInWords({ turns, people, profile, project }: Repository, patches: readonly Patch[]): string {
  if (patches.every(({ status }) => status === 'draft')) return 'A draft is nobody’s turn until you mark it as open.'
  const [others, own] = [new Set<string>(), new Set<string>()]
  for (const patch of patches) {
    const reviewers = patch.revisions.flatMap(({ reviews }) => reviews.map(({ author }) => author))
    for (const nid of new Set([...reviewers, ...patch.assignees, ...(project.value?.delegates ?? []), patch.author])) {
      const reason = people.isBlocked(nid) ? undefined : turns.reasonFor(patch, nid)
      if (reason !== undefined) (nid === profile.nid ? own : others).add(nid === profile.nid ? reason : nid)
    }
  }
  const names = [...others].map((nid) => people.nameOf(nid))
  const theirs = names.length === 1 ? `It is now ${listOf(names)}’s turn.` : `It is now the turn of ${listOf(names)}.`
  const mine = own.size > 0 ? [`It is ${others.size > 0 ? 'also' : 'still'} your turn (${listOf([...own])}).`] : []
  return [...(others.size > 0 ? [theirs] : []), ...mine].join(' ') || 'Nobody’s answer is needed now.'
}

/** Whose turn these patches are, as a sentence. */
export async function describeTurn(repository: Repository, patches: readonly Patch[]): Promise<string> {
  // The first asking makes git look for conflicts, and for revisions that were only rebased.
  turnInWords(repository, patches)
  await repository.mergeFacts.settle()
  return turnInWords(repository, patches)
}

/** Pushes what was shown of a stack, and says what came of it. Gives the new revisions' ids, by their patch's. */
export async function pushShownStack(app: App, repository: Repository, copy: WorkingCopy, shown: ShownStack) {
  const { done, stayed } = await asMerger(app, repository, copy, 'Updating the stack', (merger) =>
    pushStack(merger, shown),
  )
  const steps = done?.steps ?? []
  const made = new Map(
    steps.flatMap((step) => (step.type === 'push-revision' ? [[step.patch, step.made] as const] : [])),
  )
  const patches = [...made.keys()].map((id) => repository.require({ kind: 'patch', id }))
  const answered = steps.filter(({ type }) => type === 'comment').length
  const threads = answered > 0 ? `, and marked ${count(answered, 'thread')} as done` : ''
  const pushed = `Pushed a revision of ${count(made.size, 'patch', 'patches')}${threads}.`
  app.ui.inform([pushed, await describeTurn(repository, patches), ...describeStayed(stayed)].join(' '))
  return made
}

/** Shows what each patch of the stack needs, and pushes it once the person agrees. */
export async function updateStack(app: App, repository: Repository, copy: WorkingCopy, id: string): Promise<void> {
  await repository.reader.refresh()
  const { view, pushes } = await app.ui.busy('Reading the stack', () => planStack(repository, copy, id))
  const lines = view.updates.map((update) => `“${truncate(update.title, 80)}”\n${describeUpdate(update)}`)
  if (lines.length === 0) {
    app.ui.inform('None of your patches in this stack has changed or needs restacking.')
    return
  }
  if (pushes.length === 0) throw new Failure('invalid', lines.join(' ').replaceAll('\n', ': '))
  const question = `Push a new revision of ${count(pushes.length, 'patch', 'patches')}?`
  if (await app.ui.confirm(question, lines.join('\n\n'), 'Update Stack'))
    await pushShownStack(app, repository, copy, { patch: id, key: view.key })
}

/** The person's own patches that lie on an earlier state of one of those that `moved`, by that patch. */
async function leftBehind(repository: Repository, moved: ReadonlySet<string>): Promise<Map<Patch, Patch[]>> {
  const patches = repository.patches.all.value
  const own = patches.filter((patch) => isActive(patch) && patch.author === repository.profile.nid)
  const found = new Map<Patch, Patch[]>()
  for (const branch of new Set(own.map((patch) => repository.targetBranchOf(patch)))) {
    const stacks = await Stacks.read(repository.diffs, patches, await repository.branchHead(branch))
    for (const upper of own.filter((patch) => repository.targetBranchOf(patch) === branch))
      for (const { patch, revision } of stacks.beneath(upper, latestRevision(upper)))
        if (moved.has(patch.id) && (patch.status === 'merged' || revision.head !== latestRevision(patch).head))
          found.set(patch, [...(found.get(patch) ?? []), upper])
  }
  return found
}

async function offerIfLeftBehind(
  { ui, queue }: App,
  repository: Repository,
  moved: ReadonlySet<string>,
): Promise<void> {
  if ((await leftBehind(repository, moved)).size === 0) return
  // The write that moved it may be about to move the rest.
  const [found] = await queue.hold(repository, {}, () => leftBehind(repository, moved))
  if (!found) return
  const [{ title, status }, uppers] = found
  const news = `“${truncate(title, 60)}” ${status === 'merged' ? 'is merged' : 'has a new revision'}`
  ui.inform(`${news}, so ${count(uppers.length, 'patch', 'patches')} of yours on top of it must be restacked.`, {
    'Update Stack': () => ui.execute('updateStack', { rid: repository.rid, id: uppers[0]?.id }),
  })
}

/** Offers "Update Stack" when a patch that lies beneath one of the person's own gets a revision, or is merged. */
export function offerStackUpdates(app: App): Disposable {
  let known = new Map<string, string>()
  return autorun(() => {
    const now = new Map<string, string>()
    for (const repository of app.workspace.repositories.value) {
      const patches = repository.patches.all.value
      if (!patches.some((patch) => isActive(patch) && patch.author === repository.profile.nid)) continue
      const moved = new Set<string>()
      for (const patch of patches.filter(({ status }) => status !== 'archived')) {
        const state = patch.status === 'merged' ? 'merged' : latestRevision(patch).head
        if (isActive(patch)) now.set(patch.id, state)
        if ((known.get(patch.id) ?? state) !== state) moved.add(patch.id)
      }
      if (moved.size === 0) continue
      queueMicrotask(() => {
        offerIfLeftBehind(app, repository, moved).catch((error: unknown) => {
          app.log.warn(`Could not tell whether a stack needs updating: ${messageOf(error)}`)
        })
      })
    }
    known = now
  })
}
