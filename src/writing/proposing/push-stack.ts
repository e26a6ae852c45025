import { randomUUID } from 'node:crypto'
import { passGate } from '../../compare/gate'
import { detached } from '../../model/changes/push-plan'
import { latestRevision, revisionNumber } from '../../model/cobs/patch'
import type { Draft } from '../../model/drafts/draft'
import type { Operation, Step } from '../../model/operations/operation'
import { refuse } from '../../model/validation'
import { commitReplay } from '../committer'
import type { Merger } from '../merging/land'
import { committing } from '../merging/merge'
import { performShown } from '../operations/perform'
import { textOf } from '../operations/text-updates'
import { correctText } from '../publisher'
import { askPrePush } from '../pushing'
import { followPatch, type Stayed } from './follow'
import { targetBranches } from './plan'
import { answersTo, movedSinceShown, type Ticked } from './propose'
import { planStack, type StackPlan, type StackPush, type Version } from './stack-plan'

/** What the person was shown. From the form of one patch, it has that form's branch, note and ticks. */
export interface ShownStack {
  patch: string
  key: string
  given?: Version | undefined
  note?: Draft | undefined
  done?: readonly Ticked[] | undefined
}

type Made = StackPush & { base: string; head: string }

async function makeRevisions(merger: Merger, { pushes }: StackPlan): Promise<Made[]> {
  const { repository, copy, signal } = merger
  const joint = await repository.diffs.scratchWith(copy.layout.commonDir)
  const made: Made[] = []
  for (const push of pushes) {
    const { restack } = push
    const base = made.find(({ tip }) => tip === push.onto)?.head ?? push.onto
    const commits = restack && (await committing(merger, joint, (make) => commitReplay(make, restack.steps, base)))
    const head = [...(commits?.values() ?? [])].at(-1) ?? push.from.head
    if (restack) await passGate(joint, head, restack.clearance)
    await askPrePush(repository, copy, joint, { commit: head, to: `refs/heads/patches/${push.patch.id}` }, signal)
    made.push({ ...push, base, head })
  }
  return made
}

async function stepsOf({ repository, copy }: Merger, made: readonly Made[], shown: ShownStack): Promise<Step[]> {
  const [pushes, words]: [Step[], Step[]] = [[], []]
  for (const { patch, from, base, head } of made) {
    const latest = latestRevision(patch).id
    const draft = patch.id === shown.patch && shown.note?.content.text ? shown.note : undefined
    const usual = from.branch === undefined ? `Revision ${revisionNumber(patch, latest)}, rebased` : ''
    const [note, { commonDir }] = [draft?.content.text ?? usual, copy.layout]
    const correction = draft && correctText(draft)
    if (correction?.type === 'text') words.push({ ...correction, post: { step: pushes.length } })
    words.push(...answersTo(repository, patch.id, shown.done))
    pushes.push(
      { type: 'push-revision', patch: patch.id, base, head, note, commonDir, latest: { [patch.id]: latest } },
      { type: 'announce' },
    )
    const branch = from === shown.given ? from.branch : undefined
    if (branch !== undefined && branch !== detached && !(await targetBranches(repository)).includes(branch))
      pushes.push({
        type: 'link-branch',
        root: copy.root,
        remote: copy.remoteName,
        branch,
        patch: patch.id,
        head: from.head,
      })
  }
  return [...pushes, ...words]
}

/** Pushes the revisions that were shown, lowest first, as one operation. Gives it, and the branches that did not follow. */
export async function pushStack(
  merger: Merger,
  shown: ShownStack,
): Promise<{ done?: Operation | undefined; stayed: Stayed[] }> {
  const { repository, copy, queue, signal } = merger
  const owner = { kind: 'patch', id: shown.patch } as const
  if (shown.note) textOf(queue.context.attachments, shown.note.content)
  let made: Made[] = []
  const done = await performShown(queue, repository, {
    key: `stack ${shown.patch}`,
    signal,
    confirm: async () => {
      const plan = await planStack(repository, copy, shown.patch, shown.given)
      if (plan.view.key !== shown.key) throw movedSinceShown()
      refuse(plan.pushes.length === 0 ? 'No patch of the stack can be pushed.' : undefined)
      return plan
    },
    prepare: async (plan) => {
      made = await makeRevisions(merger, plan)
      // A note whose patch gets no revision stays a draft.
      const draft = made.some(({ patch }) => patch.id === shown.patch) ? shown.note : undefined
      const planned = {
        id: randomUUID(),
        kind: 'revision',
        owner,
        draft,
        title: repository.require(owner).title,
      } as const
      return async () => ({ ...planned, steps: await stepsOf(merger, made, shown) })
    },
  })
  const stayed: Stayed[] = []
  for (const step of done?.steps ?? []) {
    if (step.type !== 'push-revision') continue
    stayed.push(...(await followPatch(merger, step.patch, made.find(({ head }) => head === step.head)?.from.head)))
  }
  return { done, stayed }
}
