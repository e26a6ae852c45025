import { commandRecords } from '../../src/app/commands/all'

/** One clause of a row's menu. Those that are not about the view or the row count as true. */
function holds(clause, view, flags) {
  const negated = /^!\((.*)\)$/.exec(clause)
  if (negated) return !holds(negated[1], view, flags)
  const [, key, test, value] = /^(view|viewItem) (==|=~) (.*)$/.exec(clause) ?? []
  const actual = key === 'view' ? `radicle.${view}` : `;${flags.join(';')};`
  return !key || (test === '==' ? actual === value : new RegExp(value.slice(1, -1)).test(actual))
}

/** The ids of the commands that a drawn row offers, as buttons or in its menu. */
export function menuOf(view, { flags }) {
  const fits = (menu) => menu.in === 'view/item/context' && menu.when.every((clause) => holds(clause, view, flags))
  return Object.keys(commandRecords).filter((name) => commandRecords[name].menus?.some(fits))
}

/** Runs a command on a drawn row, which must offer it. */
export function runOnRow(host, view, row, name) {
  if (!menuOf(view, row).includes(name)) throw new Error(`The row "${row.label}" does not offer ${name}.`)
  return host.run(name, row.operand)
}
