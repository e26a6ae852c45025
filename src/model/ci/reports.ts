import type { Comment } from '../cobs/discussion'
import type { Patch } from '../cobs/patch'
import type { Run } from './ci'

const forms = [
  /^Woodpecker pipeline #(?<number>\d{1,12})\b.{0,40}?\bstatus: (?<status>\w+)/i,
  /^GitHub Actions (?:result|status): (?<status>\w+)/i,
]

const results = new Map<string, Run['result']>([
  ['success', 'passed'],
  ['failure', 'failed'],
  ['error', 'failed'],
])
const unfinished = ['created', 'pending', 'queued', 'blocked', 'started', 'running', 'in', 'in_progress']

function reportIn({ body, replyTo, location }: Comment) {
  if (replyTo !== undefined || location) return undefined
  const line = body.trimStart().slice(0, 200).replace(/[*`]/g, '')
  for (const [form, pattern] of forms.entries()) {
    const { number = '0', status } = pattern.exec(line)?.groups ?? {}
    if (status !== undefined) return { form, number: Number(number), status: status.toLowerCase() }
  }
  return undefined
}

/** Whether a comment is a CI system's report, which waits for no answer. */
export function isCiReport(comment: Comment): boolean {
  return reportIn(comment) !== undefined
}

/** The runs that CI systems report in comments, in place of a job. Each is about its revision's head. */
export function reportedRuns(patch: Patch): Run[] {
  const runs = new Map<string, { number: number; run: Run }>()
  for (const { head, comments } of patch.revisions) {
    for (const comment of comments) {
      const report = reportIn(comment)
      if (!report) continue
      // A delegate can edit another's comment, and the words are then the delegate's.
      const { author, at } = comment.edits.at(-1) ?? comment
      const result = results.get(report.status)
      const key = `${head} ${author} ${report.form} ${report.number || comment.id}`
      // A pipeline reports once for each of its workflows.
      if (runs.get(key)?.run.result === 'failed') continue
      const run: Run = {
        ...{ id: comment.id, job: `comment ${report.form}`, node: author, commit: head, result, isComment: true },
        log: /https?:\/\/[^\s<>()"]*[^\s<>()".,]/.exec(comment.body.slice(0, 2000))?.[0] ?? '',
        startedAt: at,
        finishedAt: result && at,
        wasStopped: !result && !unfinished.includes(report.status),
      }
      runs.set(key, { number: report.number, run })
    }
  }
  return [...runs.values()].sort((a, b) => a.number - b.number).map(({ run }) => run)
}
