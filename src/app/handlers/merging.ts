import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export const mergingHandlers: (app: App) => Handlers = () => ({})
