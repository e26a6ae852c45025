import { expect, test } from 'vitest'
import { onPress } from '../../src/editor/status-item'

function itemFor(operand) {
  const item = { command: undefined }
  onPress(item, 'showCiRuns', operand)
  return item
}

test('a redraw keeps the very command that the window holds', () => {
  const item = itemFor({ commit: 'a', id: undefined })
  const held = item.command
  onPress(item, 'showCiRuns', { commit: 'a', id: undefined })
  expect(item.command).toBe(held)
})

test('a press follows a new operand', () => {
  const item = itemFor({ commit: 'a' })
  onPress(item, 'showCiRuns', { commit: 'b' })
  expect(item.command).toMatchObject({ command: 'radicle.showCiRuns', arguments: [{ commit: 'b' }] })
})
