import type { CobRef } from '../../model/cobs/cob'
import type { Place } from '../../model/drafts/draft'
import { failedWith, messageOf } from '../../model/failure'
import type { BoxMethod } from '../../protocol/box'
import type { ComposeMethod } from '../../protocol/compose'
import type { Contents } from '../../protocol/contents'
import type { Handlers } from '../../protocol/messages'
import type { Reference, View } from '../../protocol/views'
import type { Disposable } from '../../system/reactive'
import type { Readings } from './readings'

/** What one kind of page shows and does. */
export interface PageSource extends Disposable {
  /** Whose drafts the page holds. */
  owner: CobRef
  /** Read reactively. */
  view(): View
  /** The parts of the view that are read apart from the rest. */
  readings?: Readings
  /** Offered when completing an id. */
  commits(): Reference[]
  /** `shown` is the key of the commits that a form showed. */
  send(place: Place, shown?: string): Promise<string | undefined>
  /** The requests that only this kind of page makes. */
  handlers?: Partial<Pick<Handlers, BoxMethod | ComposeMethod>>
  select?(revision: string): void
  openFile?(path: string): Promise<void>
}

export function contentsProblem(error: unknown): Contents {
  return { type: 'problem', reason: messageOf(error), canFetch: failedWith(error, 'missing-commits') }
}

export function commitReferences(contents: Contents | undefined): Reference[] {
  return contents?.type === 'read'
    ? contents.commits.map(({ id, subject }) => ({ kind: 'commit', id, title: subject }))
    : []
}
