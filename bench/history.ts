import { deepEqual } from 'node:assert/strict'
import { Peer } from '../sandbox/peer.ts'
import { medians, ratio, repeat, table } from './figures.ts'
import { longHistory, movingTarget } from './trees.ts'
import { allOf, benchEditor, quiet } from './window.ts'
import { worker } from './worker.ts'

/** From a command until the editor area matches each of the patterns. */
async function timed({ probe, watchFor }, command, target, ...patterns) {
  await probe('command', 'workbench.action.closeAllEditors')
  await quiet(300)
  const watches = await Promise.all(patterns.map((pattern) => watchFor(pattern, '.part.editor')))
  const started = Date.now()
  await probe('command', command, target)
  return Promise.all(watches.map(async (watch) => (await watch.at()) - started))
}

/** Each patch is opened once, so nothing about it has been worked out before. */
async function review(window, { nth, target }) {
  const code = new RegExp(`of\\sfile\\s${nth * 8 + 7}`)
  const threads = allOf(...[1, 2, 3, 4, 5, 6].map((step) => `Thread ${step} of patch ${nth}\\.`))
  const [diffMs, threadsMs] = await timed(window, 'radicle.openFileDiff', target, code, threads)
  const [sinceMs] = await timed(window, 'radicle.changesSinceMyReview', target, code)
  return { diffMs, threadsMs, sinceMs }
}

export async function measureHistory(sandbox) {
  const peer = new Peer(sandbox, 'maintainer')
  const [big, small] = [20_000, 200].map((size) => longHistory(peer, size, 5))
  const window = await (await benchEditor(sandbox, peer))(big.checkout, small.checkout)
  await window.probe('activate')
  await window.editor.row(/Sample patch/).waitFor()
  await review(window, small.still[0])
  const runs = await repeat(5, async (index) => [
    await review(window, big.rebased[index]),
    await review(window, big.still[index]),
    await review(window, small.rebased[index]),
  ])
  const [rebased, still, inSmall] = [0, 1, 2].map((kind) => medians(runs.map((run) => run[kind])))
  table('A big history')
  ratio('Threads show, against a base that stood still', rebased.threadsMs, still.threadsMs, 1.5)
  ratio('The diff opens, against 200 files', rebased.diffMs, inSmall.diffMs, 1.5)
  ratio('“Since my last review” opens, against 200 files', rebased.sinceMs, inSmall.sinceMs, 1.5)
}

export async function measureJudging(sandbox) {
  const { checkout, targets } = movingTarget(new Peer(sandbox, 'maintainer'), 5)
  await quiet()
  const rounds = worker('judging', checkout)(...targets)
  deepEqual(
    rounds.map(({ patches, conflicts }) => ({ patches, conflicts })),
    targets.map((_, move) => ({ patches: 100, conflicts: 10 * (move + 1) })),
  )
  const { ms, baseline } = medians(rounds)
  table('The target moves')
  ratio('100 open patches are judged, against a `git merge-tree` each', ms, baseline, 1)
}
