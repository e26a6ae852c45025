import type { App } from '../app/app'
import { menuFacts } from '../app/commands/menu-facts'
import type { ContextKey } from '../app/commands/when'
import { onChange, type Disposable } from '../system/reactive'
import { setContext } from './commands'

/** Keeps VS Code told of the facts that menus test for. */
export function menuContext(app: App): Disposable[] {
  return Object.entries(menuFacts(app)).map(([name, read]) =>
    onChange(
      read,
      (value) => {
        setContext(name as ContextKey, value)
      },
      // Not in the turn in which thousands of patches are sorted.
      setImmediate,
    ),
  )
}
