import { mkdirSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { SavedQueue } from '../../src/saved/merge-queue'
import { newSandbox } from '../support/host'

const queueIn = (dataDir) => new SavedQueue(dataDir, 'z6MkSample', 'rad:zSample')

test('a queue of version 1 opens whole, and no window runs it', async () => {
  expect(await queueIn('test/fixtures').read()).toMatchObject({
    entries: [{ method: 'squash', message: 'Rename pad\n\nMy own words.', runner: 'node' }],
    published: [{ results: [{ tip: 'd'.repeat(40) }] }],
    held: [{ setback: { type: 'failed', errors: [{ path: 'src/countdown.mjs', line: 2 }] } }],
    activity: { doing: 'testing' },
    isClaimed: false,
  })
})

test('of several windows that claim a queue at once, one gets it', async () => {
  const dataDir = newSandbox().folder('data')
  const claims = (await Promise.all([1, 2, 3].map(() => queueIn(dataDir).claim(() => undefined)))).filter(Boolean)
  expect(claims).toHaveLength(1)
  await claims[0]()
})

test.each([-3600, 3600])('the claim of a dead window is taken over, dated %i seconds from now', async (seconds) => {
  const queue = queueIn(newSandbox().folder('data'))
  const [lock, date] = [join(queue.folder, 'running.lock'), Date.now() / 1000 + seconds]
  mkdirSync(lock, { recursive: true })
  utimesSync(lock, date, date)
  const release = await queue.claim(() => undefined)
  expect(release).toBeDefined()
  await release()
})
