import type { App } from '../app'
import type { Handlers } from '../commands/handler'

export const issuesHandlers: (app: App) => Handlers = () => ({})
