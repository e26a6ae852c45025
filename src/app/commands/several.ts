import type { CobKind, CobOf } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { TreeNode } from '../lists/tree-node'
import { pickCob, type Picked } from '../pick'
import type { Handler } from './handler'
import { operandOf, type Operand } from './operand'

/** A range of rows takes in the headings and files that lie between its patches. Those are passed over. */
function isItem(row: unknown): boolean {
  return !(row instanceof TreeNode) || (row.row.flags?.some((flag) => flag === 'patch' || flag === 'issue') ?? false)
}

/** Takes a list of selected rows or of operands, a group's row, or whatever `operandOf` takes. */
function operandsOf(argument: unknown): Operand[] {
  if (Array.isArray(argument)) return argument.filter(isItem).map(operandOf)
  const row = argument instanceof TreeNode ? argument.row : argument
  const { members } = (typeof row === 'object' && row !== null ? row : {}) as { members?: unknown }
  return typeof members === 'function' ? operandsOf((members as () => unknown)()) : [operandOf(argument)]
}

/** For a command whose record says `several`. It gets at least one operand. */
export function commandOnRows(what: string, run: (operands: Operand[]) => unknown): Handler {
  return {
    what,
    run(argument) {
      const operands = operandsOf(argument)
      if (operands.length === 0) throw new Failure('invalid', 'None of the selected rows is a patch or an issue.')
      return run(operands)
    },
  }
}

/** What the operands name, each once. For one that names nothing, the user picks from those that `fit`. */
export async function pickSeveral<K extends CobKind>(
  app: App,
  kind: K,
  operands: readonly Operand[],
  fits?: (cob: CobOf<K>, repository: Repository) => boolean,
  none?: string,
): Promise<Picked<K>[]> {
  const picked = new Map<string, Picked<K>>()
  for (const operand of operands) {
    const repository = app.workspace.find(operand.rid ?? '')
    const cob = repository?.store(kind).get(operand.id ?? '') as CobOf<K> | undefined
    const one = repository && cob ? { repository, cob } : await pickCob(app, kind, operand, fits, none)
    picked.set(`${one.repository.rid} ${one.cob.id}`, one)
  }
  return [...picked.values()]
}
