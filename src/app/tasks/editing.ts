import type { CobRef } from '../../model/cobs/cob'
import type { Intent } from '../../model/cobs/intent'
import { applyIntent } from '../../writing/intents'
import type { App } from '../app'

/** Changes the status, the labels or the assignees of a patch or an issue. */
export function changeCob(app: App, ref: CobRef, intent: Intent): Promise<void> {
  return app.ui.busy('Saving to Radicle', () => applyIntent(app.queue, app.workspace.require(ref.rid), ref, intent))
}
