import type { StatusBarItem } from 'vscode'
import type { CommandName } from '../app/commands/all'
import type { Operand } from '../app/commands/operand'

/**
 * Sets what a press does, only if that has changed. Each setting of a command with arguments voids the one before at
 * once, while the window still shows it, so a press that crossed a redraw would end in "Actual command not found".
 */
export function onPress(item: Pick<StatusBarItem, 'command'>, name: CommandName, operand: Operand): void {
  const command = { command: `radicle.${name}`, title: '', arguments: [operand] }
  if (JSON.stringify(command) !== JSON.stringify(item.command)) item.command = command
}
