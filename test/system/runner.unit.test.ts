import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { until } from '../../sandbox/until.ts'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { newLog, newSandbox } from '../support/host'
import { isAlive } from '../support/processes'

const runner = new Runner(
  newLog(),
  { ...process.env, RAD_PASSPHRASE: 'inherited', ELECTRON_RUN_AS_NODE: '1' },
  new Scheduler(),
)

test('arguments meet no shell', async () => {
  const { stdout } = await runner.run('printf', ['%s', '$(id); *'])
  expect(stdout.toString()).toBe('$(id); *')
})

test('an inherited passphrase reaches no child', async () => {
  const { stdout } = await runner.run('sh', ['-c', 'printf "[%s]" "$RAD_PASSPHRASE"'])
  expect(stdout.toString()).toBe('[]')
})

test('what git starts, as it does a hook, does not inherit ELECTRON_RUN_AS_NODE', async () => {
  const { stdout } = await runner.run('git', ['-c', 'alias.tell=!printf "[%s]" "$ELECTRON_RUN_AS_NODE"', 'tell'])
  expect(stdout.toString()).toBe('[]')
})

test('cancelling ends the child’s own children, even those that ignore the request', async () => {
  const file = join(newSandbox().root, 'pid')
  const abort = new AbortController()
  const running = runner.run('sh', ['-c', `trap '' TERM; sleep 600 & echo $! > ${file}; wait`], {
    signal: abort.signal,
  })
  const pid = await until('the child', () => Number(readFileSync(file, 'utf8')))
  abort.abort()
  await expect(running).rejects.toMatchObject({ code: 'cancelled' })
  await expect.poll(() => isAlive(pid)).toBe(false)
})

test('a child that misses its deadline is a timeout', async () => {
  await expect(runner.run('sleep', ['600'], { timeoutMs: 50 })).rejects.toMatchObject({ code: 'timeout' })
})

test('endless output is cut off at the limit', async () => {
  await expect(runner.run('yes', [], { maxBytes: 1_000_000 })).rejects.toThrow(
    'yes printed more than the limit of 1 MB.',
  )
})

test('a missing program is not found', async () => {
  await expect(runner.run('/no/such/program', [])).rejects.toMatchObject({ code: 'not-found' })
})
