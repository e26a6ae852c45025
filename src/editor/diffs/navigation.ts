import { revisionSource } from '../../app/diffs/sources'
import { placementOf, type Placement } from '../../compare/placement'
import type { Location } from '../../model/cobs/discussion'
import { isUnresolved, patchThreads, type Patch, type Revision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import { linesInWorkingFile } from './code'
import { openVersion } from './open'
import type { PatchTabs } from './patch-tabs'

/** Opens lines of a revision: in its diff, in that of the commit that has them, or else in their file alone. */
export async function showSpot(
  patchTabs: PatchTabs,
  repository: Repository,
  patch: Patch,
  { revision, spot }: Pick<Placement, 'revision' | 'spot'>,
): Promise<void> {
  const version = await repository.diffs.version(spot.commit, spot.path)
  if (!version) throw new Failure('invalid', `The revision has no file ${spot.path}.`)
  const at = {
    repository,
    patch,
    part: { revision: revision.id, commit: spot.commit === revision.head ? undefined : spot.commit },
  }
  // A narrow diff is drawn inline, which hides the threads of its old side. That side opens alone.
  const changes = spot.commit === revision.base ? undefined : await patchTabs.changesAt(at)
  const file = changes?.files.findLast((change) => change.new?.path === spot.path)
  if (changes && file) {
    const { working } = changes.comparison
    const lines = working === undefined ? spot.lines : await linesInWorkingFile(repository, working, spot)
    return patchTabs.openFile(at, changes, file, { lines })
  }
  const which = spot.commit === revision.base ? 'original' : shortId(spot.commit)
  await openVersion(revisionSource(repository, patch, revision, spot.commit), version, which, spot.lines)
}

export async function openLocation(
  patchTabs: PatchTabs,
  repository: Repository,
  patch: Patch,
  revision: Revision,
  location: Location,
): Promise<void> {
  await showSpot(patchTabs, repository, patch, await placementOf(repository.diffs, patch, revision, location))
}

/** Opens the unresolved thread after or before `from`, by file and line, wrapping around. Gives its id. */
export async function stepToUnresolved(
  patchTabs: PatchTabs,
  repository: Repository,
  patch: Patch,
  from: string | undefined,
  step: 1 | -1,
): Promise<string | undefined> {
  const placed = []
  for (const thread of patchThreads(patch)) {
    const { root, revision } = thread
    const placement =
      root.location && (await placementOf(repository.diffs, patch, revision, root.location).catch(() => undefined))
    if (placement) placed.push({ id: root.id, unresolved: isUnresolved(thread), placement })
  }
  placed.sort(
    ({ placement: { spot: a } }, { placement: { spot: b } }) =>
      step * (a.path.localeCompare(b.path) || (a.lines?.first ?? 0) - (b.lines?.first ?? 0)),
  )
  const start = placed.findIndex(({ id }) => id === from) + 1
  const next = [...placed.slice(start), ...placed.slice(0, start)].find(({ unresolved }) => unresolved)
  if (next) await showSpot(patchTabs, repository, patch, next.placement)
  return next?.id
}
