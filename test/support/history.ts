import { execFileSync } from 'node:child_process'
import { Diffs } from '../../src/compare/diffs'
import { Git } from '../../src/git/git'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { newLog, newSandbox } from './host'

const data = (content) => `data ${Buffer.byteLength(content)}\n${content}\n`

/** A bare repository that needs no rad, and a quick way to put commits into it. */
export function plainHistory() {
  const sandbox = newSandbox()
  const dir = sandbox.folder('storage')
  const run = (args, input?) => execFileSync('git', args, { cwd: dir, env: sandbox.env, input }).toString().trim()
  run(['init', '--quiet', '--bare'])
  const runner = new Runner(newLog(), sandbox.env, new Scheduler())
  let made = 0

  /** Each step is a message and the files that it writes; null deletes one. Gives the span, with its commits' ids. */
  const series = (base, steps) => {
    const branch = `refs/heads/series-${++made}`
    const stream = steps.map(([message, files = {}], index) => [
      `commit ${branch}\nmark :${index + 1}\ncommitter Sample <sample@example.com> ${made} +0000\n${data(message)}`,
      index === 0 && base ? `from ${base}\n` : '',
      ...Object.entries(files).map(([path, text]) =>
        text === null ? `D ${path}\n` : `M 644 inline ${path}\n${data(text)}`,
      ),
      `\nget-mark :${index + 1}\n`,
    ])
    const ids = run(['fast-import', '--quiet'], stream.flat().join('')).split('\n').filter(Boolean)
    return { id: branch, base, head: ids.at(-1) ?? base, ids }
  }
  return {
    diffs: new Diffs(Git.bare(runner, dir), sandbox.folder('scratch')),
    git: (...args) => run(args),
    series,
    commit: (parent, files) => series(parent, [['Base', files]]).head,
  }
}
