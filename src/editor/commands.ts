import * as v from 'valibot'
import * as vscode from 'vscode'
import { recordOf, type CommandName } from '../app/commands/all'
import { runCommand, type Handler, type Handlers } from '../app/commands/handler'
import { operandOf, type Operand } from '../app/commands/operand'
import type { ContextKey } from '../app/commands/when'
import type { Disposable } from '../system/reactive'
import type { EditorApp } from './app'
import { inform, report } from './notify'

export function execute(name: CommandName, operand?: Operand | string): Thenable<unknown> {
  return vscode.commands.executeCommand(`radicle.${name}`, ...(operand === undefined ? [] : [operand]))
}

export function setContext(name: ContextKey, value: unknown): void {
  void vscode.commands.executeCommand('setContext', `radicle.${name}`, value)
}

const earlierExtension = 'radicle-ide-plugins-team.radicle'
const toldKey = 'toldAboutEarlierExtension'
const manifestSchema = v.object({ contributes: v.object({ commands: v.array(v.object({ command: v.string() })) }) })

/** By the manifests, since a clash on registering shows only to the extension that starts second. */
function othersDeclare(app: EditorApp, ids: ReadonlySet<string>): boolean {
  return vscode.extensions.all.some(
    ({ id, packageJSON: manifest }: { id: string; packageJSON: unknown }) =>
      id === earlierExtension ||
      (id !== app.context.extension.id &&
        v.is(manifestSchema, manifest) &&
        manifest.contributes.commands.some((entry) => ids.has(entry.command))),
  )
}

export function registerCommands(app: EditorApp, handlers: readonly Handlers[]): Disposable[] {
  const { workspace } = app
  // A key binding can be what activates the extension, and its command must not find nothing read yet.
  const started = app.scheduler.until(
    () => workspace.settled && workspace.repositories.value.every(({ reader }) => reader.updated.value.count > 0),
    5000,
  )
  const registered: Disposable[] = []
  const entries = handlers.flatMap((some) => Object.entries(some) as [CommandName, Handler][])
  let clashed = false
  for (const [name, entry] of entries) {
    const run = async (argument: unknown): Promise<unknown> => {
      try {
        await started
        return await runCommand(app, name, entry, argument)
      } catch (error) {
        report(app.log, entry.what, error, { operand: operandOf(argument), retry: () => run(argument) })
        return undefined
      }
    }
    try {
      // A view passes the row that was clicked, and then the selected rows if that is one of several.
      const { several, menus = [] } = recordOf(name)
      const isOnlyOnRows = menus.length > 0 && menus.every((menu) => menu.in === 'view/item/context')
      const runOnRows = (...given: unknown[]) => {
        const [clicked, selected] = given
        // While a view is drawn anew, a click on a row's button comes without its row.
        if (isOnlyOnRows && given.length > 0 && clicked === undefined) return run({ asks: true } satisfies Operand)
        return run(several && Array.isArray(selected) && selected.length > 1 ? selected : clicked)
      }
      registered.push(vscode.commands.registerCommand(`radicle.${name}`, runOnRows))
    } catch {
      app.log.warn(`Another extension has the command radicle.${name}.`)
      clashed = true
    }
  }
  const ids = new Set(entries.map(([name]) => `radicle.${name}`))
  if (!app.context.globalState.get(toldKey) && (clashed || othersDeclare(app, ids))) {
    void app.context.globalState.update(toldKey, true)
    inform('Another Radicle extension is enabled, and it uses some of the same commands. Disable one of the two.', {
      'Show Extensions': () => vscode.commands.executeCommand('workbench.extensions.search', '@installed radicle'),
    })
  }
  return registered
}
