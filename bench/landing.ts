import { deepEqual } from 'node:assert/strict'
import { Peer } from '../sandbox/peer.ts'
import { ratio, table } from './figures.ts'
import { longPatch } from './trees.ts'
import { worker } from './worker.ts'

const length = 200
/** What release 1.1.1 started for this box. */
const earlierProcesses = 621

export function measureLanding(sandbox) {
  const { checkout } = longPatch(new Peer(sandbox, 'maintainer'), length)
  const { processes, ms, baseline, ...shown } = worker('landing', checkout)()
  deepEqual(shown, { method: 'rebase', commits: length, isBehind: true, isAsGitRebases: true })
  table(`The box of a ${length}-commit patch that is behind`)
  ratio('git processes, against release 1.1.1', processes, earlierProcesses, 0.1, 'processes')
  ratio('It opens, against `git rebase`', ms, baseline)
}
