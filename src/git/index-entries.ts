import type { FileVersion } from '../model/changes/change'
import type { Git } from './git'
import { nameBytes, splitNames } from './names'

export interface IndexEntry extends FileVersion {
  /** 0 when merged. In a conflict, 1 is the common ancestor, 2 our side and 3 theirs. */
  stage: number
}

/** With `--resolve-undo`, the entries that conflicts had before they were staged. */
export async function readIndex(git: Git, which: '--stage' | '--unmerged' | '--resolve-undo'): Promise<IndexEntry[]> {
  return splitNames(await git.bytes(['ls-files', which, '-z'])).map((row) => {
    const tab = row.indexOf('\t')
    const [mode = '', blob = '', stage] = row.slice(0, tab).split(' ')
    return { path: row.slice(tab + 1), mode, blob, stage: Number(stage) }
  })
}

/** Takes paths out of the index and puts entries in, in one step. It touches no file. */
export async function replaceEntries(
  git: Git,
  gone: readonly string[],
  entries: readonly (FileVersion & { stage?: number })[],
): Promise<void> {
  const rows = [
    ...gone.map((path) => [`0 ${'0'.repeat(40)} 0`, path] as const),
    ...entries.map(({ mode, blob, stage = 0, path }) => [`${mode} ${blob} ${stage}`, path] as const),
  ]
  const input = Buffer.concat(
    rows.flatMap(([facts, path]) => [Buffer.from(`${facts}\t`), nameBytes(path), Buffer.of(0)]),
  )
  await git.bytes(['update-index', '-z', '--index-info'], { input })
}
