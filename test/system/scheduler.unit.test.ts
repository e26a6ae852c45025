import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Scheduler } from '../../src/system/scheduler'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

test('jobs run in the order that they fall due, on one timer, unless they are cancelled', () => {
  const [scheduler, ran] = [new Scheduler(), []]
  scheduler.after(30, () => ran.push('late'))
  scheduler.after(10, () => ran.push('early'))
  scheduler.after(20, () => ran.push('cancelled')).dispose()
  expect(vi.getTimerCount()).toBe(1)
  vi.advanceTimersByTime(100)
  expect(ran).toEqual(['early', 'late'])
})

test('with polling off, a poll sets no timer and runs only when asked', () => {
  const [scheduler, poll] = [new Scheduler(), vi.fn()]
  scheduler.every(10, poll)
  scheduler.setPolling(false)
  expect(vi.getTimerCount()).toBe(0)
  scheduler.pollNow()
  expect(poll).toHaveBeenCalledOnce()
})
