import { constants, type Stats } from 'node:fs'
import { copyFile, cp, lstat, mkdir, readFile, readlink, rename, rm, rmdir, symlink } from 'node:fs/promises'
import { join, posix, sep } from 'node:path'
import { isSafePath } from '../model/changes/change'
import { Failure, messageOf } from '../model/failure'
import { statOf, withTemporaryFolder } from '../system/files'
import type { Outcome } from '../system/runner'
import { gitFailure, type Git } from './git'
import { largestPointer, lfsPointer } from './lfs'
import { joinNames, nameBytes, splitNames } from './names'

// git writes a checkout file by file. Where a filter fails it stops there, and where a file cannot be written it goes on
// without it. Either way the files look like the person's own edits. They are put back from copies, since git would
// need the failing filter to do it.

export type Switched =
  /** `unfiltered` is whether a filter failed that git does not require. */
  { type: 'done'; pointers: string[]; unfiltered: boolean } | { type: 'in-the-way'; files: string[] }

const timeoutMs = 300_000

const inside = (root: string, path: string) => Buffer.concat([Buffer.from(root + sep), nameBytes(path)])

/** The paths and the folders above them, each folder before what is in it. */
function withFolders(paths: readonly string[]): string[] {
  const all = new Set<string>()
  for (const path of paths.filter(isSafePath)) for (let at = path; at !== '.'; at = posix.dirname(at)) all.add(at)
  return [...all].sort()
}

/** What is at each place. No link is followed, so nothing outside the working copy is ever seen. */
async function survey(root: string, places: readonly string[]): Promise<Map<string, Stats>> {
  const found = new Map<string, Stats>()
  for (const place of places) {
    const folder = posix.dirname(place)
    if (folder !== '.' && !found.get(folder)?.isDirectory()) continue
    const info = await lstat(inside(root, place)).catch(() => undefined)
    if (info) found.set(place, info)
  }
  return found
}

function isSame(a: Stats | undefined, b: Stats | undefined): boolean {
  if (!a || !b) return false
  return a.isDirectory() ? b.isDirectory() : a.ino === b.ino && a.ctimeMs === b.ctimeMs && a.mode === b.mode
}

/** Copies the files at these places into `folder`, and gives a way to put them back. */
async function saveFiles(root: string, places: readonly string[], folder: string): Promise<() => Promise<void>> {
  const before = await survey(root, places)
  const saved = [...before].map(([place, info], at) => ({ place, info, copy: join(folder, String(at)) }))
  for (const { place, info, copy } of saved) {
    if (info.isSymbolicLink()) await symlink(await readlink(inside(root, place), 'buffer'), copy)
    else if (info.isFile()) await copyFile(inside(root, place), copy, constants.COPYFILE_FICLONE)
  }
  return async () => {
    const now = await survey(root, places)
    for (const [place, info] of [...now].reverse())
      if (!isSame(info, before.get(place))) await (info.isDirectory() ? rmdir : rm)(inside(root, place))
    for (const { place, info, copy } of saved.filter((each) => !isSame(each.info, now.get(each.place)))) {
      const target = inside(root, place)
      if (info.isDirectory()) await mkdir(target, info.mode)
      else if (info.isSymbolicLink()) await symlink(await readlink(copy, 'buffer'), target)
      else await copyFile(copy, target, constants.COPYFILE_FICLONE)
    }
  }
}

async function saveIndex(index: string, folder: string): Promise<() => Promise<void>> {
  const [before, copy] = [await statOf(index), join(folder, 'index')]
  // git goes by the index's date to tell which files it must read again.
  if (before) await cp(index, copy, { preserveTimestamps: true })
  return async () => {
    if (isSame(before, await statOf(index))) return
    await (before ? rename(copy, index) : rm(index, { force: true }))
  }
}

/** Notes HEAD and one branch, and gives a way to put them back. */
async function saveRefs(git: Git, branch: string): Promise<() => Promise<void>> {
  const ref = `refs/heads/${branch}`
  const read = () =>
    Promise.all([git.ask(['symbolic-ref', '--quiet', 'HEAD']), git.commitOf('HEAD'), git.commitOf(ref)])
  const [head, commit, tip] = await read()
  return async () => {
    const [headNow, , tipNow] = await read()
    if (headNow !== head)
      await git.text(head ? ['symbolic-ref', 'HEAD', head] : ['update-ref', '--no-deref', 'HEAD', commit ?? ''])
    if (tipNow !== tip) await git.text(tip ? ['update-ref', ref, tip] : ['update-ref', '-d', ref])
  }
}

/** The files among these that Git LFS manages, and that hold a pointer in place of their content. */
async function pointersAmong(git: Git, root: string, paths: readonly string[]): Promise<string[]> {
  const input = joinNames(paths)
  const fields = splitNames(await git.bytes(['-C', root, 'check-attr', '--stdin', '-z', 'filter'], { input }))
  const pointers: string[] = []
  for (const path of fields.filter((_, at) => at % 3 === 0 && fields[at + 2] === 'lfs')) {
    const info = await lstat(inside(root, path)).catch(() => undefined)
    if (info?.isFile() && info.size <= largestPointer && lfsPointer(await readFile(inside(root, path))))
      pointers.push(path)
  }
  return pointers
}

/** A Radicle node carries no LFS objects, so one that cannot be had must not stop a checkout. */
function run(git: Git, args: readonly string[]): Promise<Outcome> {
  return git.with({ 'core.quotePath': 'false', 'lfs.skipDownloadErrors': 'true' }).attempt(args, { timeoutMs })
}

const hasFilterFailed = ({ stderr }: Outcome) => /^error: external filter .* failed/m.test(stderr)
const hasLeftFilesOut = ({ stderr }: Outcome) =>
  /^(error|fatal|warning): (unable to (create|write|unlink|read sha1)|cannot (create|stat)) /m.test(stderr)

async function undoing(error: unknown, steps: readonly (() => Promise<void>)[]): Promise<Failure> {
  const code = error instanceof Failure ? error.code : 'rejected'
  try {
    for (const step of steps) await step()
  } catch (second) {
    const advice = 'Source Control shows which files git had changed by then.'
    return new Failure(code, `${messageOf(error)}\nNot all could be put back (${messageOf(second)}). ${advice}`)
  }
  return new Failure(code, `Nothing was changed, since git could not finish: ${messageOf(error)}`, { cause: error })
}

export interface Destination {
  branch: string
  commit: string
}

/** Runs a command that takes the working copy to a branch at a commit. It changes everything or nothing. */
export async function changeFiles(git: Git, args: readonly string[], to: Destination): Promise<Switched> {
  const gitDir = await git.text(['rev-parse', '--absolute-git-dir'])
  const differing = ['diff-index', '--cached', '--name-only', '--no-renames', '--ignore-submodules=none', '-z']
  const paths = splitNames(await git.bytes([...differing, to.commit, '--']))
  const hasArrived = async () =>
    (await git.ask(['symbolic-ref', '--quiet', 'HEAD'])) === `refs/heads/${to.branch}` &&
    (await git.commitOf('HEAD')) === to.commit
  return withTemporaryFolder(async (folder): Promise<Switched> => {
    const undo = [
      await saveFiles(git.dir, withFolders(paths), folder),
      await saveIndex(join(gitDir, 'index'), folder),
      await saveRefs(git, to.branch),
    ]
    let outcome: Outcome
    try {
      outcome = await run(git, args)
      const files =
        /would be (overwritten|removed)|would lose untracked/.test(outcome.stderr) &&
        outcome.stderr.match(/(?<=^\t).+/gm)
      if (outcome.code !== 0 && files) return { type: 'in-the-way', files }
      // A post-checkout hook's exit code becomes git's, although the checkout is done.
      if (hasLeftFilesOut(outcome) || (outcome.code !== 0 && !(await hasArrived()))) throw gitFailure(outcome)
    } catch (error) {
      throw await undoing(error, undo)
    }
    return { type: 'done', pointers: await pointersAmong(git, git.dir, paths), unfiltered: hasFilterFailed(outcome) }
  }, gitDir)
}

/** Makes a worktree on a branch, which is set to the commit. It leaves both or neither. */
export async function addWorktree(git: Git, folder: string, to: Destination): Promise<Switched> {
  const undo = [await saveRefs(git, to.branch)]
  const isThere = (await git.commitOf(`refs/heads/${to.branch}`)) === to.commit
  const existed = (await statOf(join(folder, '.git'))) !== undefined
  let outcome: Outcome
  try {
    outcome = await run(git, [
      'worktree',
      'add',
      ...(isThere ? [folder, to.branch] : ['-B', to.branch, folder, to.commit]),
    ])
    // git removes a worktree that it could not fill, and keeps one whose hook failed.
    if (outcome.code !== 0 && (existed || !(await statOf(join(folder, '.git'))))) throw gitFailure(outcome)
  } catch (error) {
    throw await undoing(error, undo)
  }
  const paths = splitNames(await git.bytes(['-C', folder, 'ls-files', '-z']))
  return { type: 'done', pointers: await pointersAmong(git, folder, paths), unfiltered: hasFilterFailed(outcome) }
}
