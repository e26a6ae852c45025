import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export const proposingHandlers: (app: App) => Handlers = () => ({})
