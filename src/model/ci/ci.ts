import { isWebUrl } from '../ids'
import { isFuture } from '../time'

export interface Run {
  id: string
  job: string
  node: string
  commit: string
  /** As the node published it, so of any scheme. */
  log: string
  startedAt: number
  finishedAt?: number | undefined
  result?: 'passed' | 'failed' | undefined
  /** It is known from a comment on a patch, and not from a job. */
  isComment?: boolean
  /** It is known to have ended with no result. */
  wasStopped?: boolean
}

/** A job, or one node's part of it, that could not be read. */
export interface JobProblem {
  /** Absent when the fault is ours, and so concerns every node. */
  node?: string | undefined
  reason: string
}

/** All that storage holds about one commit. Each node's runs are in the order it made them. */
export interface CommitJobs {
  runs: readonly Run[]
  problems: readonly JobProblem[]
}

export type RunState = 'passed' | 'failed' | 'running' | 'stalled'
export type CiState = RunState | 'none' | 'unreadable' | 'loading'

export interface JudgedRun extends Run {
  state: RunState
  trusted: boolean
  /** Its node wrote the patch or the revision under test. */
  byAuthor: boolean
  /** Whether it is among those that decide the commit's result. */
  decides: boolean
}

export interface Ci {
  state: CiState
  /** No trusted node has run this commit, so the state is a stranger's word. */
  untrusted: boolean
  /** It passed, on nobody's word but its author's. */
  byAuthor: boolean
  failedEarlier: boolean
  runs: readonly JudgedRun[]
  problems: readonly string[]
}

export interface CiRules {
  trusted: ReadonlySet<string>
  /** Who wrote the patch and the revision that the commit belongs to. */
  authors: ReadonlySet<string>
  now: number
  stalledAfterMs: number
}

const empty = { untrusted: false, byAuthor: false, failedEarlier: false, runs: [], problems: [] }
export const ciLoading: Ci = { ...empty, state: 'loading' }
export const noCi: Ci = { ...empty, state: 'none' }

function logHost(run: Run): string {
  return URL.canParse(run.log) ? new URL(run.log).host : ''
}

/** The run's log, when it has one that is safe to open. */
export function logUrl(run: Run): string | undefined {
  return isWebUrl(run.log) && logHost(run) !== 'no.url.example.com' ? run.log : undefined
}

/** The log address of a result that a person published from their own machine. It names no log. */
export const localRunAddress = 'https://no.url.example.com/local'

/**
 * Equal for a run and its re-run. A run does not name its adapter, so the form of its log's address stands for that.
 * With no address a re-run cannot be told from a second adapter, whose pass must not hide the first one's failure.
 */
function adapterOf(run: Run): string {
  if (run.isComment) return run.job
  if (run.log === localRunAddress) return run.log
  if (!URL.canParse(run.log) || logHost(run) === 'no.url.example.com') return runKey(run)
  const { host, pathname } = new URL(run.log)
  const folder = /^\/[^/\d]+\//.exec(pathname)?.[0] ?? ''
  return `${host} ${folder} ${String(pathname.endsWith('/log.html'))}`
}

export function judge(jobs: CommitJobs, rules: CiRules): Ci {
  if (jobs.runs.length === 0 && jobs.problems.length === 0) return noCi
  const isTrusted = ({ node }: { node?: string | undefined }) => node === undefined || rules.trusted.has(node)
  const anyTrusted = jobs.runs.some(isTrusted) || jobs.problems.some(isTrusted)
  const counts = (item: Run | JobProblem) => !anyTrusted || isTrusted(item)

  // A run dated in the future has no known place in time, so it may hide no other, unless it is a failure.
  const isAhead = (run: Run) => run.result !== 'failed' && isFuture(run.startedAt, rules.now)
  const ordered = jobs.runs.toSorted((a, b) => Number(isAhead(b)) - Number(isAhead(a)))
  const hasStalled = (run: Run) =>
    run.wasStopped === true || isAhead(run) || rules.now - run.startedAt > rules.stalledAfterMs
  const latest = new Set(new Map(ordered.filter(counts).map((run) => [`${run.node} ${adapterOf(run)}`, run])).values())
  const isOwnPass = (run: Run) => run.result === 'passed' && rules.authors.has(run.node)
  const others = [...latest].filter((run) => !isOwnPass(run))
  const deciding = others.length > 0 ? new Set(others) : latest
  const runs = ordered.map((run): JudgedRun => ({
    ...run,
    state: run.result ?? (hasStalled(run) ? 'stalled' : 'running'),
    trusted: isTrusted(run),
    byAuthor: rules.authors.has(run.node),
    decides: deciding.has(run),
  }))
  const problems = [...new Set(jobs.problems.filter(counts).map((problem) => problem.reason))]
  const states = new Set<CiState>(runs.filter((run) => run.decides).map((run) => run.state))
  if (problems.length > 0) states.add('unreadable')
  const state = precedence.find((candidate) => states.has(candidate)) ?? 'none'
  return {
    state,
    untrusted: !anyTrusted && runs.length > 0,
    byAuthor: state === 'passed' && others.length === 0,
    failedEarlier: state === 'passed' && runs.some((run) => run.state === 'failed' && counts(run)),
    runs,
    problems,
  }
}

/** What could not be read might be a failure, so it hides a pass. */
const precedence: readonly CiState[] = ['failed', 'unreadable', 'running', 'stalled', 'passed']

export const ciLooks = {
  passed: { text: 'CI passed', icon: 'pass', color: 'green' },
  failed: { text: 'CI failed', icon: 'error', color: 'red' },
  running: { text: 'CI running', icon: 'sync', color: 'yellow' },
  stalled: { text: 'CI stalled', icon: 'watch', color: 'yellow' },
  unreadable: { text: 'Could not read CI', icon: 'warning', color: 'yellow' },
  none: { text: 'No CI', icon: 'circle-large', color: 'gray' },
  loading: { text: 'Reading CI', icon: 'ellipsis', color: 'gray' },
} as const satisfies Record<CiState, object>

const unvouchedLook = { icon: 'question', color: 'gray' } as const

/** Whether the state is only the word of a stranger, or of the author. */
export function isUnvouched(ci: Ci): boolean {
  return ci.untrusted || ci.byAuthor
}

export function ciLook(ci: Ci) {
  return isUnvouched(ci) ? unvouchedLook : ciLooks[ci.state]
}

export function runLook(run: JudgedRun) {
  return !run.trusted || (run.byAuthor && run.state === 'passed') ? unvouchedLook : ciLooks[run.state]
}

export function describeCi(ci: Ci): string {
  const deciding = ci.runs.filter((run) => run.decides && run.state === ci.state)
  const isFollowedByPass = (run: JudgedRun) =>
    !logUrl(run) &&
    ci.runs.slice(ci.runs.indexOf(run)).some(({ node, state }) => node === run.node && state === 'passed')
  const notes = [
    deciding.length > 0 && deciding.every((run) => run.isComment) && 'from a comment',
    ci.state === 'failed' && deciding.every(isFollowedByPass) && 'a later run passed',
    ci.byAuthor && 'by its author',
    ci.untrusted && 'unknown node',
    ci.failedEarlier && 'an earlier run failed',
  ].filter(Boolean)
  return ciLooks[ci.state].text + (notes.length > 0 ? ` (${notes.join('; ')})` : '')
}

export function runDuration(run: JudgedRun, now: number): number | undefined {
  return run.state === 'stalled' || run.isComment === true || run.log === localRunAddress
    ? undefined
    : (run.finishedAt ?? now) - run.startedAt
}

/** How a result became known, where that was not the usual way. */
export function runOrigin(run: Run): string | undefined {
  if (run.isComment) return 'from a comment'
  return run.log === localRunAddress ? 'from a local test' : undefined
}

/** The reasons, that the user can mend, why no result has arrived. */
export const ciObstacles = {
  unseeded: {
    text: 'You do not seed this repository, so your node fetches no CI results for it.',
    short: 'not seeded',
    fix: 'Seed Repository',
  },
  scope: {
    text: 'Your node fetches only from peers that you follow, so results from other CI nodes never arrive.',
    short: 'followed peers only',
    fix: 'Fetch from All Peers',
  },
  stopped: { text: 'Your node is stopped, so no results arrive.', short: 'node stopped', fix: 'Start Node' },
  unannounced: {
    text: 'No seed has your latest changes, so no CI has seen them.',
    short: 'not announced',
    fix: 'Announce',
  },
} as const

export type CiObstacle = keyof typeof ciObstacles

/** Unique within a commit. A run's own id is chosen by its node, and another node can reuse it. */
export function runKey({ job, node, id }: Run): string {
  return `${job} ${node} ${id}`
}
