import { shortId } from '../ids'
import { logUrl, runKey, type Ci } from './ci'

/** The commits after `from` up to `to`. With no `from`, it is what `to` alone brought. */
export interface Stretch {
  from: string | undefined
  to: string
}

/** A branch whose newest CI result is a failure. */
export interface RedTarget {
  branch: string
  /** The newest commit that has a result. */
  commit: string
  /** False when the branch has moved on to commits that have no result yet. */
  isHead: boolean
  /** The key of a failed run that has a log. */
  run: string | undefined
  /** From the last pass to the first failure after it. */
  broke: Stretch
  /** From the result before to this one. */
  latest: Stretch
}

/** `line` is the branch's first parents, newest first. A stranger's word neither makes a branch red nor clears it. */
export function redTarget(branch: string, line: readonly string[], ciOf: (id: string) => Ci): RedTarget | undefined {
  const failed: { commit: string; ci: Ci }[] = []
  let passed: string | undefined
  for (const commit of line) {
    const ci = ciOf(commit)
    if (ci.state === 'loading') return undefined
    if (ci.untrusted) continue
    if (ci.state === 'failed') failed.push({ commit, ci })
    if (ci.state !== 'passed') continue
    passed = commit
    break
  }
  const [newest, before] = failed
  if (!newest) return undefined
  const { commit, ci } = newest
  const run = ci.runs.findLast((one) => one.decides && one.state === 'failed' && logUrl(one))
  return {
    ...{ branch, commit },
    isHead: commit === line[0],
    run: run && runKey(run),
    broke: { from: passed, to: failed.at(-1)?.commit ?? commit },
    latest: { from: before?.commit ?? passed, to: commit },
  }
}

export function describeRedTarget({ branch, commit, isHead }: RedTarget): string {
  return `CI failed on ${branch} at ${shortId(commit)}${isHead ? '' : ', and its newer commits have no result yet'}`
}
