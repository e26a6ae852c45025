import { Stacks, type Holder } from '../../compare/stacks'
import { requireCommits } from '../../git/changes'
import { readSeries, type SeriesCommit } from '../../git/series'
import type { Patch, Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import type { Repository } from '../../state/repository'
import { holds } from './target'

/** The commits between a target's head and a revision's, whatever base the revision claims. */
export interface Series {
  commits: SeriesCommit[]
  stacks: Stacks
  /** The other patch that a commit belongs to. */
  owners: Map<string, Holder>
  /** The last commit of a patch beneath that has been merged as other commits. What is up to it must not land twice. */
  cut: string | undefined
  /** The commits after `cut`. */
  fresh: SeriesCommit[]
}

export async function seriesOf(
  repository: Repository,
  patch: Patch,
  revision: Revision,
  onto: string,
): Promise<Series> {
  const { storage, diffs } = repository
  await requireCommits(storage, [revision.head])
  if ((await storage.ask(['merge-base', onto, revision.head])) === undefined)
    throw new Failure('invalid', `It shares no history with ${repository.targetBranchOf(patch)}.`)
  const [commits, stacks] = await Promise.all([
    diffs.remember(`series ${onto} ${revision.head}`, () => readSeries(storage, onto, revision.head)),
    Stacks.read(diffs, repository.patches.all.value, onto),
  ])
  let cut: string | undefined
  for (const { head, commit } of stacks.mergedBeneath(patch, revision))
    if (await holds(repository, onto, commit)) cut ??= head
  const gone = cut === undefined ? new Set() : stacks.reach(cut)
  return {
    commits,
    stacks,
    owners: stacks.owners(patch, revision),
    cut,
    fresh: commits.filter(({ id }) => !gone.has(id)),
  }
}
