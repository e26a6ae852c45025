import { lowerPatches, type LocalGround, type LowerPatch } from '../../compare/lower-patches'
import { neighbourOf, Stacks } from '../../compare/stacks'
import { listBranches, pastTips } from '../../git/branches'
import type { Git } from '../../git/git'
import { pickedCommits, readSeries, type SeriesCommit } from '../../git/series'
import { detached, type Overtaken, type PushPlan } from '../../model/changes/push-plan'
import { isActive, latestRevision, revisionNumber, type Patch } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { hashOf } from '../../system/files'

/** A local branch, or a detached HEAD, that is to become a patch or a revision of one. */
export interface Source {
  repository: Repository
  copy: WorkingCopy
  branch: string
}

export interface Wish {
  target: string
  patch?: string | undefined
  /** One of the plan's `bases`. */
  base?: string | undefined
}

export function localRef(branch: string): string {
  return branch === detached ? detached : `refs/heads/${branch}`
}

/** The branches that a patch can target: those that have an agreed head. */
export async function targetBranches(repository: Repository): Promise<string[]> {
  const names = await repository.storage.lines(['for-each-ref', '--format=%(refname:lstrip=2)', 'refs/heads'])
  return [...new Set([repository.requireProject().defaultBranch, ...names])]
}

export async function readGround(repository: Repository, copy: WorkingCopy, target: string): Promise<LocalGround> {
  const [agreed, joint, branches] = await Promise.all([
    repository.branchHead(target),
    repository.diffs.scratchWith(copy.layout.commonDir),
    listBranches(copy.git),
  ])
  const patches = repository.patches.all.value
  const own = patches.filter(
    (patch) =>
      isActive(patch) && patch.author === repository.profile.nid && repository.targetBranchOf(patch) === target,
  )
  return { joint, branches, own, stacks: await Stacks.read(repository.diffs, patches, agreed) }
}

/** The branch has no commit of its own. */
export class NothingNew extends Failure {
  constructor(branch: string, target: string) {
    const name = branch === detached ? 'The detached HEAD' : branch
    super(
      'invalid',
      branch === target
        ? `You are on ${target}, and it has no new commit. A patch is made from a branch: create one and commit to it, and this form will follow.`
        : `${name} has no commit that ${target} lacks. Commit your changes, and they will show here.`,
    )
  }
}

async function readBranch({ repository, copy, branch }: Source, target: string) {
  const [head, ground] = await Promise.all([copy.git.commitOf(localRef(branch)), readGround(repository, copy, target)])
  const { joint, stacks } = ground
  if (head === undefined) throw new Failure('not-found', `The branch ${branch} does not exist, or has no commit.`)
  const fork = await joint.ask(['merge-base', stacks.target, head])
  if (fork === undefined) throw new Failure('invalid', `${branch} shares no history with ${target}.`)
  if (fork === head) throw new NothingNew(branch, target)
  return { head, fork, ground, stacks, series: await readSeries(joint, stacks.target, head) }
}

/** The person's own open patch that the commits continue, for where no branch says which that is. */
export async function continuedPatch(source: Source): Promise<Patch | undefined> {
  const { repository } = source
  const read = await readBranch(source, repository.requireProject().defaultBranch).catch(() => undefined)
  const holders = read?.series.flatMap(({ id }) => read.stacks.endingAt(id))
  return holders?.findLast(({ patch }) => isActive(patch) && patch.author === repository.profile.nid)?.patch
}

/** Each person's newest revision since the last that the branch has held. Rewriting one's own commits drops nothing. */
async function overtakenBy(
  { copy, branch }: Source,
  joint: Git,
  patch: Patch,
  head: string,
  agreed: string,
): Promise<Overtaken[]> {
  const held = new Set([head, ...(await pastTips(copy.git, localRef(branch)))])
  const newest = new Map<string, Overtaken>()
  for (const revision of patch.revisions.toReversed()) {
    const isHere = (await joint.commitOf(revision.head)) !== undefined
    const rewound = isHere && head !== revision.head && (await joint.isAncestor(head, revision.head))
    if (isHere && ((held.has(revision.head) && !rewound) || (await joint.isAncestor(revision.head, head)))) break
    if (newest.has(revision.author)) continue
    const [lacking, picked, ofTarget] = isHere
      ? await Promise.all([
          readSeries(joint, head, revision.head),
          pickedCommits(joint, head, revision.head),
          readSeries(joint, agreed, revision.head),
        ])
      : [[], new Set(), []]
    const unmerged = new Set(ofTarget.map(({ id }) => id))
    newest.set(revision.author, {
      number: revisionNumber(patch, revision.id),
      author: revision.author,
      dropped: lacking
        .filter(({ id }) => unmerged.has(id) && !picked.has(id))
        .map(({ id, subject }) => ({ id, subject })),
    })
  }
  return [...newest.values()]
}

/** Jujutsu stores a conflict as folders beside the files, and lets such a commit be exported to git. */
export async function refuseJujutsuConflict(joint: Git, head: string, agreed: string): Promise<void> {
  const touching = [
    '--reverse',
    '--diff-merges=first-parent',
    '--no-patch',
    '--full-history',
    '--diff-filter=AM',
    '--format=%h %s',
    head,
    `^${agreed}`,
    '--',
    '.jjconflict-*',
  ]
  const [subject] = await joint.lines(['log', ...touching])
  if (subject === undefined) return
  throw new Failure(
    'invalid',
    `The commit “${truncate(subject, 70)}” holds an unresolved Jujutsu conflict. Resolve it with “jj resolve” first.`,
  )
}

/** A plan, with what it was made from. */
export interface Surveyed {
  plan: PushPlan
  ground: LocalGround
  /** All that the branch has and the target lacks. */
  series: SeriesCommit[]
  lowers: LowerPatch[]
}

/** Asks git and storage afresh what pushing the branch would publish. */
export async function planPush(source: Source, wish: Wish): Promise<PushPlan> {
  return (await surveyBranch(source, wish)).plan
}

export async function surveyBranch(source: Source, wish: Wish): Promise<Surveyed> {
  const patch = wish.patch === undefined ? undefined : source.repository.require({ kind: 'patch', id: wish.patch })
  if (patch?.status === 'merged')
    throw new Failure('invalid', 'The patch is merged. Open a new patch for further changes.')
  if (patch?.status === 'archived')
    throw new Failure('invalid', 'The patch is archived. Reopen it first, or open a new patch.')
  const { head, fork, ground, series, stacks } = await readBranch(source, wish.target)
  const [{ joint }, agreed] = [ground, stacks.target]
  await refuseJujutsuConflict(joint, head, agreed)
  const lowers = await lowerPatches(ground, series, patch)

  const previous = patch && latestRevision(patch)
  const underBase = stacks.reach(previous?.base ?? '')
  const own = new Set([...stacks.reach(previous?.head ?? '')].filter((commit) => !underBase.has(commit)))
  const stacked = series.slice(0, -1).flatMap(({ id, subject }): PushPlan['bases'] => {
    const unpushed = lowers.find(({ end, state }) => end === id && state === 'unpushed')?.patch
    if (unpushed) return [{ commit: id, subject, patch: neighbourOf(unpushed), isUnpushed: true }]
    const others = stacks
      .endingAt(id)
      .map((holder) => holder.patch)
      .filter((other) => other.id !== patch?.id)
    const lower = others.find(isActive) ?? others[0]
    return lower || id === previous?.base ? [{ commit: id, subject, patch: lower && neighbourOf(lower) }] : []
  })
  const bases = [{ commit: fork, subject: await joint.text(['log', '-1', '--format=%s', fork, '--']) }, ...stacked]
  const wasOwn = ({ commit, patch: lower, isUnpushed }: PushPlan['bases'][number]) =>
    own.has(commit) ||
    (isUnpushed && ground.own.some((one) => one.id === lower?.id && own.has(latestRevision(one).head)))
  const usual = stacked.findLast(
    (one) => one.commit === previous?.base || (!wasOwn(one) && one.patch?.status !== 'archived'),
  )
  const base = (bases.find(({ commit }) => commit === wish.base) ?? usual)?.commit ?? fork
  const overtaken = patch ? await overtakenBy(source, joint, patch, head, agreed) : []
  const plan = { key: hashOf(head, base, wish.target, overtaken), head, base, bases, overtaken }
  return { plan, ground, series, lowers }
}
