import { onTestFinished } from 'vitest'
import { until } from '../../sandbox/until.ts'
import { nodeList } from '../../src/app/lists/node-rows'
import { runOnRow } from './menus'
import { drawRows } from './rows'

const flat = (rows) => rows.flatMap((row) => [row, ...flat(row.rows ?? [])])
const lineOf = ({ label, description }) => [label, description].filter(Boolean).join(', ')

/** The Node view of a host, with all of it expanded. A row is named by a pattern for "label, description". */
export function nodeView(host) {
  const list = nodeList(host.app, () => true)
  onTestFinished(() => list.dispose())
  const rows = () => flat(drawRows(list.rows()))
  const row = (pattern) => until(`the row ${pattern}`, () => rows().find((found) => pattern.test(lineOf(found))))
  return {
    row,
    text: () => rows().map(lineOf).join('\n'),
    async press(pattern, name, ...answers) {
      const found = await row(pattern)
      host.ui.answer(...answers)
      return runOnRow(host, 'node', found, name)
    },
  }
}
