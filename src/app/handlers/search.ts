import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export function searchHandlers(app: App): Handlers {
  void app
  return {}
}
