import { Failure } from '../../model/failure'
import type { App } from '../app'
import { recordOf, type CommandName } from './all'
import { operandOf, type Operand } from './operand'

/** What a command does: it picks, calls one task and reports. */
export interface Handler {
  /** Completes "Could not …". */
  what: string
  run(argument: unknown): unknown
}

export type Handlers = Partial<Record<CommandName, Handler>>

export function command(what: string, run: (operand: Operand) => unknown): Handler {
  return { what, run: (argument) => run(operandOf(argument)) }
}

export function requireTrust(app: App): void {
  if (!app.isTrusted())
    throw new Failure('invalid', 'That can run code from this folder, so the workspace must be trusted.')
}

/** Runs a command and throws its failure. */
export async function runCommand(app: App, name: CommandName, handler: Handler, argument: unknown): Promise<unknown> {
  if (recordOf(name).needsTrust) requireTrust(app)
  return await handler.run(argument)
}
