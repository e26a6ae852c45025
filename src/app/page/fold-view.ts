import { withObjects } from '../../git/objects'
import type { SeriesCommit } from '../../git/series'
import { isPlainFile, submoduleMode } from '../../model/changes/change'
import type { Edit, FileChange } from '../../model/folding/edits'
import { leaveOut, type EditView, type FoldView } from '../../model/folding/fold-view'
import type { Hunk } from '../../model/folding/hunks'
import { limits } from '../../model/limits'
import { truncate } from '../../model/text'
import { readLines } from '../../writing/folding/moving'
import { isMerge, type FoldPlan } from '../../writing/folding/plan'
import type { Surveyed } from '../../writing/proposing/plan'

const [mostLines, mostCharacters] = [6, 200]

function wordsOf(edit: Edit): string | undefined {
  switch (edit.type) {
    case 'lines':
      return undefined
    case 'add':
      return 'New file'
    case 'delete':
      return 'Deleted'
    case 'rename':
      return `Renamed from ${edit.path}`
    case 'mode':
      return edit.to.mode === '100755' ? 'Made executable' : 'No longer executable'
    case 'content':
      if (edit.to.mode === submoduleMode) return 'The submodule is at another commit'
      return isPlainFile(edit.to)
        ? 'Changed as a whole, since it is binary or very large'
        : 'The link has another target'
  }
}

function excerptOf({ start, removed, added }: Hunk, file: readonly string[]): Pick<EditView, 'lines' | 'more'> {
  const marked = (mark: ' ' | '-' | '+', lines: readonly string[]) =>
    lines.slice(0, mostLines).map((line) => {
      const text = Buffer.from(line.slice(0, mostCharacters), 'latin1').toString().trimEnd()
      return { mark, text: mark === ' ' || line.endsWith('\n') ? text : `${text} (no line break at the end)` }
    })
  const end = start + removed.length
  const more = Math.max(0, removed.length - mostLines) + Math.max(0, added.length - mostLines)
  const [before, after] = [file.slice(Math.max(0, start - 1), start), more > 0 ? [] : file.slice(end, end + 1)]
  return {
    more,
    lines: [...marked(' ', before), ...marked('-', removed), ...marked('+', added), ...marked(' ', after)],
  }
}

const quoted = ({ subject }: SeriesCommit) => `“${truncate(subject, 80)}”`

function fixupsOf({ links, stuck }: FoldPlan): FoldView['fixups'] {
  return [
    ...links.flatMap(({ commit, fixups }) =>
      fixups.map((fixup) => ({ folds: true, text: `${quoted(fixup)} goes into ${quoted(commit)}.` })),
    ),
    ...stuck.map(({ fixup, into }) => ({
      folds: false,
      text: `${quoted(fixup)} stays as it is, since ${into ? 'it builds on a later commit than the one that it names' : 'it names no commit that can be rewritten here'}.`,
    })),
  ]
}

/** The plan as the form lists it, with each edit in the commit that is plainly its own. */
export async function foldViewOf({ ground, series, lowers }: Surveyed, plan: FoldPlan): Promise<FoldView> {
  const { key, links, skipped } = plan
  const heightOf = (commit: string) => series.findIndex(({ id }) => id === commit)
  const commits = links.map(({ commit }) => ({
    ...{ id: commit.id, subject: commit.subject, message: commit.message, isMerge: isMerge(commit) },
    patch: lowers.find(({ end }) => heightOf(commit.id) <= heightOf(end))?.patch.title,
  }))
  const edits: EditView[] = []
  await withObjects(ground.joint, limits.diffFileBytes, async (read) => {
    let file: { change?: FileChange; lines: string[]; grown: number } = { lines: [], grown: 0 }
    for (const [id, { edit, owner, spots }] of plan.edits) {
      const { change } = edit
      const into = commits[owner ?? -1]?.id
      const shown: EditView = {
        ...{ id, path: change.new?.path ?? edit.path, words: wordsOf(edit), lines: [], more: 0 },
        ...{ isUnclear: into === undefined, earliest: links.length - spots.size, into: into ?? leaveOut },
      }
      edits.push(shown)
      if (edit.type !== 'lines') continue
      if (file.change !== change) file = { change, lines: await readLines(read, change.old?.blob ?? ''), grown: 0 }
      Object.assign(shown, excerptOf(edit.hunk, file.lines), { line: edit.hunk.start + file.grown + 1 })
      file.grown += edit.hunk.added.length - edit.hunk.removed.length
    }
  })
  return { key, commits, edits, fixups: fixupsOf(plan), skipped }
}
