import * as v from 'valibot'
import * as vscode from 'vscode'
import { Failure } from '../model/failure'
import type { Disposable } from '../system/reactive'
import type { App, Command, Feature } from './app'
import { inform, report } from './notify'
import { targetOf, type Target } from '../app/commands/operand'

export function command(what: string, run: (target: Target) => unknown): Command {
  return { what, run: (argument) => run(targetOf(argument)) }
}

export function execute(name: string, target?: Target | string): Thenable<unknown> {
  return vscode.commands.executeCommand(`radicle.${name}`, target)
}

export function setContext(name: string, value: unknown): void {
  void vscode.commands.executeCommand('setContext', `radicle.${name}`, value)
}

export function requireTrust(): void {
  if (!vscode.workspace.isTrusted)
    throw new Failure('invalid', 'That can run code from this folder, so the workspace must be trusted.')
}

const earlierExtension = 'radicle-ide-plugins-team.radicle'
const toldKey = 'toldAboutEarlierExtension'
const manifestSchema = v.object({ contributes: v.object({ commands: v.array(v.object({ command: v.string() })) }) })

/** By the manifests, since a clash on registering shows only to the extension that starts second. */
function othersDeclare(app: App, ids: ReadonlySet<string>): boolean {
  return vscode.extensions.all.some(
    ({ id, packageJSON: manifest }: { id: string; packageJSON: unknown }) =>
      id === earlierExtension ||
      (id !== app.context.extension.id &&
        v.is(manifestSchema, manifest) &&
        manifest.contributes.commands.some((entry) => ids.has(entry.command))),
  )
}

export function registerCommands(app: App, features: readonly Feature[]): Disposable[] {
  const { workspace } = app
  // A key binding can be what activates the extension, and its command must not find nothing read yet.
  const started = app.scheduler.until(
    () => workspace.settled && workspace.repositories.value.every(({ reader }) => reader.updated.value.count > 0),
    5000,
  )
  const registered: Disposable[] = []
  const entries = features.flatMap(({ commands = {}, needsTrust }) =>
    Object.entries(commands).map(([name, entry]) => ({ name, entry, needsTrust })),
  )
  let clashed = false
  for (const { name, entry, needsTrust } of entries) {
    const run = async (argument: unknown): Promise<unknown> => {
      try {
        await started
        if (needsTrust) requireTrust()
        return await entry.run(argument)
      } catch (error) {
        report(app.log, entry.what, error, { target: targetOf(argument), retry: () => run(argument) })
        return undefined
      }
    }
    try {
      registered.push(vscode.commands.registerCommand(`radicle.${name}`, run))
    } catch {
      app.log.warn(`Another extension has the command radicle.${name}.`)
      clashed = true
    }
  }
  const ids = new Set(entries.map(({ name }) => `radicle.${name}`))
  if (!app.context.globalState.get(toldKey) && (clashed || othersDeclare(app, ids))) {
    void app.context.globalState.update(toldKey, true)
    inform('Another Radicle extension is enabled, and it uses some of the same commands. Disable one of the two.', {
      'Show Extensions': () => vscode.commands.executeCommand('workbench.extensions.search', '@installed radicle'),
    })
  }
  return registered
}
