import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export const networkHandlers: (app: App) => Handlers = () => ({})
