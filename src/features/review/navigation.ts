import * as vscode from 'vscode'
import { placementOf, type Placement } from '../../compare/placement'
import type { Location } from '../../model/discussion'
import { Failure } from '../../model/failure'
import { isUnresolved, patchThreads, type Patch, type Revision } from '../../model/patch'
import type { Repository } from '../../state/repository'
import { openDiff, rangeOf, revisionComparison } from '../diff/open'
import { fileUri, revisionSource } from '../diff/uris'

async function show(repository: Repository, patch: Patch, { revision, spot }: Placement): Promise<void> {
  const change =
    spot.commit === revision.head
      ? (await repository.diffs.files(revision)).find((file) => file.new?.path === spot.path)
      : undefined
  if (change) return openDiff(revisionComparison(repository, patch, revision), change, spot.lines)
  // A narrow diff is drawn inline, which hides the threads of its old side. That side opens alone.
  const version = await repository.diffs.version(spot.commit, spot.path)
  if (!version) throw new Failure('invalid', `The revision has no file ${spot.path}.`)
  const uri = fileUri(revisionSource(repository, patch, revision, spot.commit), version)
  await vscode.commands.executeCommand('vscode.open', uri, spot.lines && { selection: rangeOf(spot.lines) })
}

export async function openLocation(
  repository: Repository,
  patch: Patch,
  revision: Revision,
  location: Location,
): Promise<void> {
  await show(repository, patch, await placementOf(repository.diffs, patch, revision, location))
}

/** Opens the unresolved thread after or before `from`, by file and line, wrapping around. Gives its id. */
export async function stepToUnresolved(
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
  if (next) await show(repository, patch, next.placement)
  return next?.id
}
