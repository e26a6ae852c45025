import { interdiff } from '../../compare/interdiff'
import { warn } from '../../editor/notify'
import { revisionNumber, type Patch, type Revision } from '../../model/patch'
import type { Repository } from '../../state/repository'
import { openDiffs } from './open'
import { revisionSource } from './uris'

export async function openComparison(
  repository: Repository,
  patch: Patch,
  from: Revision,
  to: Revision,
): Promise<void> {
  const { dir, files, caveat } = await interdiff(repository.diffs, from, to)
  const comparison = {
    title: `revision ${revisionNumber(patch, from.id)} to ${revisionNumber(patch, to.id)}`,
    old: { ...revisionSource(repository, patch, from, from.head), dir },
    new: revisionSource(repository, patch, to, to.head),
  }
  if (caveat !== undefined) warn(caveat)
  await openDiffs(comparison, files, patch.title)
}
