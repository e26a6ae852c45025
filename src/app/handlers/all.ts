import type { App } from '../app'
import type { Handlers } from '../commands/handler'
import { administrationHandlers } from './administration'
import { changesHandlers } from './changes'
import { checkoutHandlers } from './checkout'
import { ciHandlers } from './ci'
import { editingHandlers } from './editing'
import { inboxHandlers } from './inbox'
import { issuesHandlers } from './issues'
import { mergingHandlers } from './merging'
import { networkHandlers } from './network'
import { originsHandlers } from './origins'
import { pageHandlers } from './page'
import { patchesHandlers } from './patches'
import { proposingHandlers } from './proposing'
import { queueHandlers } from './queue'
import { reviewHandlers } from './review'
import { searchHandlers } from './search'
import { seriesHandlers } from './series'
import { setupHandlers } from './setup'
import { suggestionsHandlers } from './suggestions'
import { triageHandlers } from './triage'
import { unfinishedHandlers } from './unfinished'

/** The commands that need nothing of an editor but the `Ui`. The features have the others. */
export function appHandlers(app: App): Handlers {
  return {
    ...patchesHandlers(app),
    ...pageHandlers(app),
    ...changesHandlers(app),
    ...editingHandlers(app),
    ...reviewHandlers(app),
    ...ciHandlers(app),
    ...checkoutHandlers(app),
    ...mergingHandlers(app),
    ...proposingHandlers(app),
    ...networkHandlers(app),
    ...administrationHandlers(app),
    ...issuesHandlers(app),
    ...unfinishedHandlers(app),
    ...queueHandlers(app),
    ...originsHandlers(app),
    ...seriesHandlers(app),
    ...searchHandlers(app),
    ...triageHandlers(app),
    ...inboxHandlers(app),
    ...suggestionsHandlers(app),
    ...setupHandlers(app),
  }
}
