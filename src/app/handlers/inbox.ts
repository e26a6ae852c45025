import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export function inboxHandlers(app: App): Handlers {
  void app
  return {}
}
