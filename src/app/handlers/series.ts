import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export function seriesHandlers(app: App): Handlers {
  void app
  return {}
}
