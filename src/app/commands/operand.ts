import * as v from 'valibot'
import { objectIdIn } from '../../model/ids'

const text = v.fallback(v.optional(v.string()), undefined)
const commit = v.fallback(v.optional(v.pipe(v.string(), v.regex(/^[0-9a-f]{40}$/))), undefined)

const operandSchema = v.object({
  rid: text,
  kind: v.fallback(v.optional(v.picklist(['patch', 'issue'])), undefined),
  id: text,
  revision: text,
  commit,
  /** An earlier revision, to compare with. */
  since: text,
  path: text,
  post: text,
  run: text,
  nid: text,
  root: text,
  field: v.fallback(v.optional(v.picklist(['name', 'description', 'defaultBranch'])), undefined),
  /** The key of an item in the inbox. */
  notification: text,
  /** The id of an unfinished write. */
  operation: text,
  /** It was meant for a row that is not known, so the patch in front must not stand in for it. */
  asks: v.fallback(v.optional(v.boolean()), undefined),
})

/** What a command is to act on. Whatever is left out, the command asks for. */
export type Operand = Partial<v.InferOutput<typeof operandSchema>>

/** Takes a row of one of our views, an operand, a patch's id, or a row of the earlier extension's shape. */
export function operandOf(argument: unknown): Operand {
  if (typeof argument === 'string') return { id: objectIdIn(argument) ?? argument }
  if (typeof argument !== 'object' || argument === null) return {}
  // A source control, from the Source Control view's menus. Its own `id` is `git`.
  if ('rootUri' in argument) return { root: (argument.rootUri as { fsPath?: string } | undefined)?.fsPath }
  if ('scheme' in argument) return {}
  if ('operand' in argument) return operandOf(argument.operand)
  if ('patch' in argument) return operandOf(argument.patch)
  return v.parse(operandSchema, argument)
}
