import { inboxRows } from '../../src/app/lists/inbox-rows'
import { drawRows } from './rows'

/** Puts a host's Inbox view in sight, and gives a function that draws its rows. */
export async function shownInbox({ app }) {
  const notifications = app.workspace.notifications.value
  notifications.isShown.value = true
  await notifications.reload()
  return () => drawRows(inboxRows(app))
}
