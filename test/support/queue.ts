import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { until } from '../../sandbox/until.ts'
import { queueShown } from '../../src/app/queue/joining'
import { openBox } from './merging'

/** A test command that notes the commit, waits while it is held, and fails at line 2 of any file named `*.bad`. */
export function testCommand(sandbox) {
  const folder = sandbox.folder('test-command')
  const [log, hold, script] = ['runs', 'hold', 'test.sh'].map((name) => join(folder, name))
  const lines = [
    `git rev-parse HEAD >>${log}`,
    `while [ -e ${hold} ]; do sleep 0.05; done`,
    'for file in *.bad; do if [ -e "$file" ]; then echo "$file:2:1: error: broken"; exit 1; fi; done',
  ]
  writeFileSync(script, lines.join('\n'))
  const runs = () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : [])
  return {
    settings: { 'ci.testCommand': `sh ${script}` },
    /** The commits that it was run on. */
    runs,
    begun: (times) => until(`run ${times}`, () => runs().length >= times && runs().at(-1)),
    hold: () => writeFileSync(hold, ''),
    release: () => rmSync(hold),
  }
}

/** A window whose `enqueue` presses Test and Merge in a patch's box, and agrees to any question. */
export async function openQueue(checkout, options) {
  const host = await openBox(checkout, options)
  const { mergeQueue } = host.repository
  host.ui.confirm = async (text, detail, button) => (host.ui.asked.push({ text, detail, button }), true)
  return {
    ...host,
    mergeQueue,
    enqueue: async (id, method?) => queueShown(host.app, host.repository, await host.show(id, method)),
    states: () => mergeQueue.waiting.value.map(({ state }) => state),
    said: () => host.ui.told.map(({ message }) => message).join('\n'),
    /** Waits until no window runs the queue. */
    async stopped() {
      const isIdle = () =>
        !mergeQueue.files.value.isClaimed && (mergeQueue.isPaused || mergeQueue.waiting.value.length === 0)
      await until('the queue to stop', async () => (await mergeQueue.reload(), isIdle()), 60_000)
    },
  }
}
