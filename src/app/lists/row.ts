import type { CommandName } from '../commands/all'
import type { Operand } from '../commands/operand'
import type { RowFlag } from '../commands/when'

export interface Look {
  icon: string
  color?: 'green' | 'red' | 'yellow' | 'purple' | 'blue' | 'gray'
}

/** One or two characters at a row's right edge, which stay in sight however long its label is. */
export interface Badge {
  text: string
  meaning: string
  /** Tints the whole row, as the Explorer does a file with errors. */
  alarming?: boolean
}

/** One line of a view, as plain data. Tooltips are strings, never Markdown, since peers wrote parts of them. */
export interface Row {
  /** Unique among its siblings, and stable: selection and expansion follow it. */
  id: string
  label: string
  description?: string | undefined
  look?: Look | undefined
  /** Gives the row the icon of this kind of file. */
  file?: string
  badge?: Badge | undefined
  /** Words that menus test for. */
  flags?: readonly (RowFlag | false | undefined)[]
  spoken?: string
  checked?: boolean | undefined
  expanded?: boolean
  operand?: Operand
  /** For a group: what a command for several rows acts on, when it is run on this one. */
  members?: () => Operand[]
  /** Run on a click, with `operand`, or with `argument` where there is one. */
  command?: CommandName
  argument?: unknown
  tooltip?: () => string
  /** Read reactively. */
  children?: () => Item[]
  /** Read when the row is expanded, and again when anything about the row changes, such as `version`. */
  load?: () => Promise<Row[]>
  version?: unknown
}

/** For long lists: a row that is drawn apart from its siblings, again when `source` or anything it read changes. */
export interface LazyRow {
  id: string
  source: unknown
  draw(): Row
}

export type Item = Row | LazyRow

export function problemRow(label: string, reason: string, more: Partial<Row> = {}): Row {
  return {
    id: 'problem',
    label,
    description: reason,
    look: { icon: 'warning', color: 'yellow' },
    command: 'showExtensionLog',
    ...more,
  }
}

/** For what could not be read, and may be at another try. A click refreshes the patch in `operand`, else everything. */
export function retryRow(label: string, reason: string, more: Partial<Row> = {}): Row {
  return problemRow(label, `Click to retry · ${reason}`, {
    command: more.operand?.id === undefined ? 'refreshAllPatches' : 'refreshOnePatch',
    tooltip: () => `${label}\n${reason}\nClick to retry.`,
    ...more,
  })
}

export function loadingRow(what: string): Row {
  return { id: 'loading', label: `Reading ${what}…`, look: { icon: 'loading~spin' } }
}
