import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export const administrationHandlers: (app: App) => Handlers = () => ({})
