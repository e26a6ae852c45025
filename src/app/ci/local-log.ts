import { listFiles } from '../../git/blobs'
import type { Git } from '../../git/git'
import type { LogView } from '../../logs/transcript'
import type { TestFailure } from '../../model/ci/test-result'
import { limits } from '../../model/limits'

const errorsShown = 5
const excerptLines = 20

/** Collects what a test prints. Of an endless output it keeps the end. */
export class Output {
  private chunks: Buffer[] = []
  private size = 0

  add(chunk: Buffer): void {
    this.chunks.push(chunk)
    this.size += chunk.length
    if (this.size <= 4 * limits.logBytes) return
    this.chunks = [Buffer.from('[The start of the output is left out.]\n'), this.bytes().subarray(-2 * limits.logBytes)]
    this.size = 2 * limits.logBytes
  }

  bytes(): Buffer {
    return Buffer.concat(this.chunks)
  }
}

/** Reads a log of a commit's test as a CI node's log is read. */
export async function readLog(log: Buffer, holder: Git, commit: string): Promise<LogView> {
  const paths = (await listFiles(holder, commit)).map(({ path }) => path)
  const reading = new (await import('../../logs/reading.lazy')).Reading('', paths)
  try {
    await reading.write(log)
    await reading.end()
    return reading.view()
  } finally {
    reading.dispose()
  }
}

/** `folder` is where the test ran. Its path names the person's account, and an excerpt may be published. */
export function failureIn({ text, problems, firstErrorRow }: LogView, folder: string): TestFailure {
  const lines = text.trimEnd().split('\n')
  const first = firstErrorRow ?? Math.max(0, lines.length - excerptLines)
  const relative = (said: string) =>
    said
      .split(folder)
      .map((part, index) => (index === 0 ? part : part.replace(/^[/\\](worktree|run\S*?[/\\]src)[/\\]?/, '')))
      .join('')
  const found = problems.map((problem) => ({ ...problem, message: relative(problem.message) }))
  return {
    state: 'failed',
    problems: found,
    errors: found.filter(({ severity }) => severity === 'error').slice(0, errorsShown),
    excerpt: lines
      .slice(first, first + excerptLines)
      .map((line) => relative(line).slice(0, 300))
      .join('\n'),
  }
}
