import { recordMerge } from '../../writing/merging/merge'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'
import { pickCopy } from '../pick'
import { mergerOf } from './merger'

/** Marks a patch that has landed as merged, and throws if git says otherwise. It is `waiting` where others must too. */
export async function markAsMerged(app: App, { rid, id }: { rid: string; id: string }): Promise<'merged' | 'waiting'> {
  requireTrust(app)
  const repository = app.workspace.require(rid)
  const copy = repository.copies.value[0] ?? (await pickCopy(app, repository, {}))
  return (await recordMerge(mergerOf(app, repository, copy), id)).type
}
