import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { Diffs } from '../../src/compare/diffs'
import { Git } from '../../src/git/git'
import { noMergeSettings } from '../../src/git/merge-settings'
import { Resolving } from '../../src/saved/resolving'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { beginResolving, openConflict } from '../../src/writing/merging/resolution'
import { newLog, newSandbox } from './host'

export const link = (target) => ({ mode: '120000', text: target })
export const executable = (text) => ({ mode: '100755', text })
export const submodule = (digit) => ({ mode: '160000', commit: digit.repeat(40) })

/** One commit for `git fast-import`, which holds just these files. Names and texts are bytes, written as Latin-1. */
export function commitStream(branch, files, parent?) {
  const rows = Object.entries(files).map(([path, file]) => {
    const { mode = '100644', text = file, commit } = file
    return commit ? `M ${mode} ${commit} ${path}\n` : `M ${mode} inline ${path}\ndata ${text.length}\n${text}\n`
  })
  const from = parent ? `from refs/heads/${parent}\n` : ''
  const head = `commit refs/heads/${branch}\ncommitter Sample <sample@example.com> 1 +0000\ndata 0\n${from}deleteall\n`
  return Buffer.from(`${head}${rows.join('')}\n`, 'latin1')
}

/** The merge of two whole trees with a common ancestor, begun in a conflict's worktree. It needs no rad. */
export async function plainConflict(base, ours, theirs) {
  const sandbox = newSandbox()
  const dir = sandbox.folder('storage')
  const run = (cwd, args, input?) =>
    execFileSync('git', args, { cwd, env: sandbox.env, input, stdio: 'pipe' }).toString().trim()
  run(dir, ['init', '--quiet', '--bare'])
  const commits = [
    commitStream('base', base),
    commitStream('ours', ours, 'base'),
    commitStream('theirs', theirs, 'base'),
  ]
  run(dir, ['fast-import', '--quiet'], Buffer.concat(commits))
  const [oursId, theirsId] = run(dir, ['rev-parse', 'ours', 'theirs']).split('\n')
  const storage = Git.bare(new Runner(newLog(), sandbox.env, new Scheduler()), dir)
  const repository = {
    storage,
    diffs: new Diffs(storage, sandbox.folder('scratch')),
    resolving: new Resolving(sandbox.folder('data'), 'rad:sample'),
    mergeFacts: { settings: async () => noMergeSettings },
  }
  const id = theirsId
  const { worktree } = await beginResolving(repository, id, { ours: oursId, theirs: theirsId })
  return {
    repository,
    id,
    root: worktree.dir,
    open: () => openConflict(repository, id),
    git: (...args) => run(worktree.dir, args),
    write(path, text) {
      mkdirSync(dirname(join(worktree.dir, path)), { recursive: true })
      writeFileSync(join(worktree.dir, path), text)
    },
  }
}
