import { rmSync } from 'node:fs'
import { join } from 'node:path'

const never = new Promise(() => undefined)

/** What a host was in the middle of could otherwise go on, as far as it needs no process. */
function stopSaving({ queue, drafts, repository }) {
  Object.assign(queue.context.operations, { write: () => never, remove: () => never })
  drafts.settle = repository.announcer.noteWrite = () => never
}

/**
 * Disturbs one of the child processes that a host starts from now on. `at` is given each one's arguments.
 * With `kill`, the process runs and the host dies before it hears of that: nothing that it awaits ever resolves, and
 * its lock is removed, as another window would do after six seconds. With `fail`, the process fails without running.
 */
export function cut(host, how: 'kill' | 'fail' | undefined, at: (args: string) => boolean) {
  const { runner } = host
  const launch = runner.launch.bind(runner)
  const running = new Set()
  const state = { hit: undefined, died: never }
  let isDead = false
  state.died = new Promise((resolve) => {
    runner.launch = async (file, args, ...rest) => {
      if (isDead) return never
      const isHit = state.hit === undefined && at(args.join(' ')) && how !== undefined
      if (isHit) state.hit = args.join(' ')
      if (isHit && how === 'fail') return { code: 128, stdout: Buffer.of(), stderr: 'fatal: Sample failure' }
      const done = launch(file, args, ...rest)
      const ended = done.catch(() => undefined)
      running.add(ended)
      await ended
      if (isHit) {
        isDead = true
        host.close()
        stopSaving(host)
        await Promise.all(running)
        rmSync(join(host.repository.profile.rad.home, 'editor-locks'), { recursive: true, force: true })
        resolve(undefined)
      }
      return isDead ? never : done
    }
  })
  return state
}

/** Starts `press`, and kills the host just after the first process whose arguments hold `words`. */
export async function killAfter(host, words: string, press: () => Promise<unknown>) {
  await host.drafts.flush()
  const { died } = cut(host, 'kill', (args) => args.includes(words))
  await Promise.race([died, press().then(() => Promise.reject(new Error(`No process had the arguments ${words}.`)))])
}
