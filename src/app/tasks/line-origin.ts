import { originOfLine, threadsOnLine } from '../../compare/line-threads'
import { blameLine, type Blamed } from '../../git/blame'
import { listFiles } from '../../git/blobs'
import { parseDiff } from '../../git/changes'
import type { Git } from '../../git/git'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { hunksBetween, lineFollower, nearestLines } from '../../model/review/line-following'
import { splitLines, truncate } from '../../model/text'
import { patchesThatBrought } from '../../state/origins'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { DocumentName } from '../diffs/documents'
import { copyHolding, pathIn } from '../diffs/working-file'

/** The committed file that a document was made from. `git` has the commit and all of its history. */
interface Committed {
  repository: Repository
  git: Git
  commit: string
  path: string
}

async function committedFile({ workspace }: App, name: DocumentName): Promise<Committed> {
  const elsewhere = new Failure('invalid', 'This file is not in a Radicle repository.')
  if (typeof name !== 'string') {
    if (name.rid === undefined || name.commit === undefined)
      throw new Failure('invalid', 'This version of the file is in no commit, so it has no history.')
    const repository = workspace.require(name.rid)
    return { repository, git: repository.storage, commit: name.commit, path: name.path }
  }
  const copy = copyHolding(workspace.copies.value ?? [], name)
  const repository = workspace.find(copy?.head.value?.remote?.rid ?? '')
  const commit = await copy?.git.commitOf('HEAD')
  if (!copy || !repository || commit === undefined) throw elsewhere
  const [git, path] = [await repository.diffs.scratchWith(copy.layout.commonDir), pathIn(copy.root, name)]
  if ((await listFiles(git, commit, path)).length > 0) return { repository, git, commit, path }
  const staged = await copy.git.bytes(['diff-index', '--cached', '-z', '--raw', '--find-renames', commit, '--'])
  return { repository, git, commit, path: parseDiff(staged).files.find((one) => one.path === path)?.old?.path ?? path }
}

async function showOrigin({ ui }: App, repository: Repository, blamed: Blamed): Promise<void> {
  const { rid, diffs, storage } = repository
  const commit = `commit ${shortId(blamed.commit)}, “${truncate(blamed.subject, 80)}”`
  await repository.reader.refresh()
  const origin = await originOfLine(diffs, await patchesThatBrought(repository, blamed.commit), blamed)
  if (!origin) {
    if ((await storage.commitOf(blamed.commit)) === undefined)
      ui.inform(`This line is from ${commit}, which has not been published, so it is in no patch yet.`)
    else
      ui.inform(`No patch on this device brought this line. It is from ${commit}.`, {
        'Show Commit': () => ui.execute('openCommit', { rid, commit: blamed.commit }),
      })
    return
  }
  const threads = await threadsOnLine(diffs, origin.patch, blamed)
  const show = (index: number) => {
    const post = threads[index]?.root.id
    ui.showPage({ type: 'cob', ...repository.refOf(origin.patch) }, post === undefined ? undefined : { post })
    if (index + 1 < threads.length)
      ui.inform(`This is thread ${index + 1} of ${threads.length} that were on the line.`, {
        'Show the Next': () => {
          show(index + 1)
        },
      })
  }
  show(0)
}

/** Opens the patch that brought the line at the cursor, at the first thread that was on it. */
export async function showPatchForLine(app: App): Promise<void> {
  const { ui } = app
  const selection = ui.selection()
  if (!selection) throw new Failure('invalid', 'Put the cursor on a line of a file first.')
  const shown = selection.document.lines()
  const { repository, git, commit, path } = await committedFile(app, selection.document.name)
  const [version] = await listFiles(git, commit, path)
  if (!version) {
    ui.inform('This file has not been committed, so no patch has brought it.')
    return
  }
  const committed = splitLines(await ui.decodedText({ dir: git.dir }, version))
  const follow = (line: number) =>
    ui.busy('Looking for the patch', async () => {
      // The editor shows an empty line after the last line break, which git does not count.
      const last = committed.length - Number(committed.at(-1) === '')
      if (last === 0) ui.inform('This file is empty in its last commit.')
      else await showOrigin(app, repository, await blameLine(git, commit, path, Math.min(line, last)))
    })

  const range = { first: selection.lines.first, last: selection.lines.first }
  const edit = hunksBetween(shown, committed).find(
    ({ before: [start, end] }) => start < range.first && range.first <= end,
  )
  const { first: nearest } = nearestLines(shown, committed)(range)
  if (!edit || lineFollower(shown, committed)(range)) return follow(nearest)
  const report = (error: unknown) => {
    ui.report('find the patch for the line', error)
  }
  ui.inform(
    'You have changed or added this line since the last commit, so no patch has brought it.',
    edit.after[0] < edit.after[1] ? { 'Show Patch for the Old Line': () => follow(nearest).catch(report) } : {},
  )
}
