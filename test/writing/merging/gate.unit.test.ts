import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Diffs } from '../../../src/compare/diffs'
import { passGate } from '../../../src/compare/gate'
import { prospectsOf } from '../../../src/compare/landed'
import { partsOf } from '../../../src/compare/stacking'
import { Stacks } from '../../../src/compare/stacks'
import { Trials } from '../../../src/compare/trial-merge'
import { Git } from '../../../src/git/git'
import { readMergeSettings } from '../../../src/git/merge-settings'
import { Runner } from '../../../src/system/runner'
import { Scheduler } from '../../../src/system/scheduler'
import { commitReplay, withCommitter } from '../../../src/writing/committer'
import { outcomeOf } from '../../../src/writing/merging/outcome'
import { seriesOf } from '../../../src/writing/merging/series'
import { rebaseOf } from '../../../src/writing/rebasing'
import { newLog, newSandbox } from '../../support/host'
import { buildHistory, randomHistory } from '../../support/random-history'

/** SECONDS_TO_RUN=180 tries as many histories as fit, in place of the usual few. */
const seconds = Number(process.env.SECONDS_TO_RUN ?? 0)
const runs = seconds > 0 ? { numRuns: 1e6, interruptAfterTimeLimit: seconds * 1000 } : { numRuns: 20 }
const none = new Map()

async function realCheckout() {
  const sandbox = newSandbox()
  const root = sandbox.folder('checkout')
  const attempt = (args, input?) => spawnSync('git', args, { cwd: root, env: sandbox.env, input, encoding: 'utf8' })
  const run = (args, input?) => {
    const { status, stdout, stderr } = attempt(args, input)
    if (status !== 0) throw new Error(stderr)
    return stdout.trim()
  }
  run(['init', '--quiet'])
  run(['config', 'merge.first.driver', 'head -n 1 %B >>%A'])
  run(['config', 'gc.auto', '0'])
  run(['config', 'maintenance.auto', 'false'])
  const runner = new Runner(newLog(), sandbox.env, new Scheduler())
  const copy = Git.inWorkingCopy(runner, root)
  const { settings } = await readMergeSettings(copy, { commonDir: join(root, '.git') })
  const diffs = new Diffs(Git.bare(runner, join(root, '.git')), sandbox.folder('scratch'))

  /** The tree that `git merge` makes of these merges in turn; undefined if one conflicts. */
  const merge = (onto, merges) => {
    run(['checkout', '--quiet', '--force', '--detach', onto])
    if (merges.every((args) => attempt(['merge', '--no-edit', ...args]).status === 0))
      return run(['rev-parse', 'HEAD^{tree}'])
    run(['reset', '--quiet', '--hard'])
    run(['clean', '--quiet', '-fdx'])
    return undefined
  }
  return { run, merge, copy, diffs, settings }
}

/** The latest revision of an open patch beneath, and then the patch without what it was built on. */
function reviewedMerges({ patch, lower }) {
  const [builtOn, latest] = lower?.revisions ?? []
  const isOutdated = latest !== undefined || lower?.status === 'merged'
  return [
    ...(latest ? [[latest.head]] : []),
    ...(isOutdated ? [['--strategy=ours', '--no-ff', builtOn.head]] : []),
    [patch.revisions[0].head],
  ]
}

test(
  'every method pushes what git merge makes of the latest revisions, or nothing',
  { timeout: 120_000 + seconds * 1000 },
  async () => {
    const { run, merge, copy, diffs, settings } = await realCheckout()
    const counts = {}
    const note = (what) => (counts[what] = (counts[what] ?? 0) + 1)

    const check = async (plan, commit) => {
      const history = buildHistory(run, plan)
      const { main, patch, lower } = history
      const top = { patch, revision: patch.revisions[0] }
      const expected = merge(main, reviewedMerges(history))
      const trials = await Trials.open(diffs, settings)
      const stacks = await Stacks.read(diffs, lower ? [lower, patch] : [patch], main)
      const series = await seriesOf(trials, stacks, top, () => true)
      const pushedTree = async (tip, clearance) => (
        await passGate(trials.scratch, tip, clearance),
        trials.scratch.treeOf(tip)
      )
      note('histories')

      // As the rows ask, with another beside it.
      const parts = partsOf(stacks, top, () => true)
      const [prospect] = await prospectsOf(trials, stacks, [parts, [...parts]])
      const isConflict = prospect.type === 'conflicts' || prospect.changedSince === true
      expect(isConflict, 'the row sees a conflict where git does').toBe(expected === undefined)
      if (prospect.type === 'landed' && !isConflict)
        expect(expected, 'what has landed adds nothing').toBe(await trials.treeOf(main))
      note(prospect.type)

      const isAhead = run(['merge-base', main, series.head]) === main
      for (const method of ['rebase', 'squash', 'merge', ...(isAhead ? ['fast-forward'] : [])]) {
        const { clearance, replayed, result } = await outcomeOf(series, method, none)
        if (method === 'squash')
          expect(clearance !== undefined, 'Squash lands all that git merges').toBe(expected !== undefined)
        if (method === 'merge' && reviewedMerges(history).length === 1)
          expect(clearance !== undefined, 'so does Merge Commit, on nothing outdated').toBe(expected !== undefined)
        if (result.heldBack) note(`${method} held back`)
        if (!clearance) continue
        const tips = {
          rebase: async () => [...(await commitReplay(commit, replayed.steps, main)).values()].at(-1) ?? main,
          'fast-forward': () => series.head,
        }
        const tip = await (tips[method]?.() ?? commit({ tree: clearance.shown, parents: [main], message: method }))
        expect(await pushedTree(tip, clearance), method).toBe(expected)
        if (prospect.type === 'merges') note(`${method} lands`)
      }

      const rebase = await rebaseOf(series, top, none)
      if (!rebase?.clearance) return
      const { onto } = rebase.rebasing
      const tip = [...(await commitReplay(commit, rebase.replayed.steps, onto)).values()].at(-1)
      const restacked = onto === main ? expected : merge(onto, reviewedMerges(history).slice(1))
      expect(await pushedTree(tip, rebase.clearance), 'Rebase Patch').toBe(restacked)
      note('Rebase Patch lands')
    }

    await withCommitter({ copy, scratch: await diffs.scratch(), signing: {} }, (commit) =>
      fc.assert(
        fc.asyncProperty(randomHistory, (plan) => check(plan, commit)),
        { ...runs, endOnFailure: true },
      ),
    )
    if (seconds > 0) console.log(run(['--version']), counts)
    // Merge Commit is rightly held back on a patch that has moved on, and half of these histories have one.
    for (const method of ['rebase', 'squash'])
      expect(counts[`${method} lands`], `most histories land by ${method}`).toBeGreaterThan(counts.histories / 2)
  },
)
