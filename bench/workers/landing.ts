// Prints the processes and the milliseconds that the box of the only patch takes, and those of `git rebase` for it.
import { execFileSync } from 'node:child_process'
import { latestRevision } from '../../src/model/cobs/patch'
import { readBox } from '../../src/writing/merging/box'
import { startHost } from './host'

const host = startHost()
const git = (...args) => execFileSync('git', args, { encoding: 'utf8', stdio: 'pipe' }).trim()

async function measure() {
  const repository = await host.when(({ patches, project }) => patches.all.value.length > 0 && !!project.value)
  await repository.mergeFacts.settle()
  const [patch] = repository.patches.all.value
  const revision = latestRevision(patch)
  let processes = 0
  host.app.log.info = (line) => void (line.startsWith('git ') && processes++)
  const opened = performance.now()
  const { landing } = await readBox(repository, patch, revision)
  const ms = performance.now() - opened

  git('fetch', '--quiet', repository.storage.dir, revision.head, landing.onto)
  git('checkout', '--quiet', '--detach', revision.head)
  const started = performance.now()
  git('rebase', '--quiet', landing.onto)
  const baseline = performance.now() - started
  const { method, behind, commits, tree } = landing
  const isAsGitRebases = tree === git('rev-parse', 'HEAD^{tree}')
  return { processes, ms, baseline, method, isBehind: behind > 0, commits: commits.length, isAsGitRebases }
}

void measure().then(host.finish)
