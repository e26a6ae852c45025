import type { CobRef } from '../../model/cobs/cob'
import type { Intent } from '../../model/cobs/intent'
import { applyIntent } from '../../writing/intents'
import type { App } from '../app'
import type { AnyPicked } from '../pick'
import { inBulk, type Wording } from './in-bulk'

/** Changes the status, the labels or the assignees of a patch or an issue. */
export function changeCob(app: App, ref: CobRef, intent: Intent): Promise<void> {
  return app.ui.busy('Saving to Radicle', () => applyIntent(app.queue, app.workspace.require(ref.rid), ref, intent))
}

/** The same for any number. The failure of a single one is thrown, and those among several are told. */
export function changeCobs(app: App, items: readonly AnyPicked[], intent: Intent, words: Wording): Promise<void> {
  const [only, another] = items
  return only && !another
    ? changeCob(app, only.repository.refOf(only.cob), intent)
    : inBulk(app, items, words, ({ repository, cob }) =>
        applyIntent(app.queue, repository, repository.refOf(cob), intent),
      )
}
