import type { Git } from '../git/git'
import { splitNames } from '../git/names'
import { trialMerge } from './trial-merge'

export type Pair = readonly [ours: string, theirs: string]

/** Reads what `git merge-tree --stdin --name-only --no-messages` printed before it ended. */
function parseMerges(output: Buffer): boolean[] {
  const conflicted: boolean[] = []
  const fields = splitNames(output)
  for (let at = 0, end = fields.indexOf(''); end > at; at = end + 1, end = fields.indexOf('', at))
    conflicted.push(fields[at] === '0')
  return conflicted
}

/** Whether each pair conflicts, in one process. Undefined for one that git cannot merge at all. */
export async function conflictsOf(scratch: Git, pairs: readonly Pair[]): Promise<(boolean | undefined)[]> {
  const answers: (boolean | undefined)[] = []
  while (answers.length < pairs.length) {
    const input = pairs
      .slice(answers.length)
      .map((pair) => `${pair.join(' ')}\n`)
      .join('')
    const { stdout } = await scratch.attempt(['merge-tree', '--stdin', '--name-only', '--no-messages'], {
      input,
      timeoutMs: 300_000,
    })
    answers.push(...parseMerges(stdout))
    // git stops at a pair that it cannot merge, and before 2.39 takes no list at all.
    const stuck = pairs[answers.length]
    if (stuck)
      answers.push(
        await trialMerge(scratch, ...stuck).then(
          ({ conflicts }) => conflicts.length > 0,
          () => undefined,
        ),
      )
  }
  return answers
}
