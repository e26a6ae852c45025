import { access, constants, copyFile, lstat, utimes } from 'node:fs/promises'
import { join, sep } from 'node:path'
import { limits } from '../model/limits'
import { statOf, withTemporaryFolder } from '../system/files'
import type { Git } from './git'
import type { Layout } from './layout'
import { joinNames, nameBytes, splitNames } from './names'

/** A working copy, as far as git is concerned. */
export interface Place {
  git: Git
  layout: Layout
}

const timeoutMs = 300_000
const mostUntracked = 200

/** Lets `use` work on a copy of the index, which is then thrown away. */
export function withIndexCopy<T>({ git, layout }: Place, use: (git: Git) => Promise<T>): Promise<T> {
  return withTemporaryFolder(async (folder) => {
    const [index, copy] = [join(layout.gitDir, 'index'), join(folder, 'index')]
    const info = await statOf(index)
    if (info) {
      await copyFile(index, copy)
      // git reads again each file that is no older than the index, so the copy must not be any newer.
      const seconds = Math.floor(info.mtimeMs / 1000)
      await utimes(copy, seconds, seconds)
    }
    return use(git.with({ 'core.splitIndex': 'false' }, { GIT_INDEX_FILE: copy }))
  })
}

function inScratch(git: Git, scratch: Git): Git {
  const settings = { 'core.safecrlf': 'false', 'core.hooksPath': '/dev/null' }
  return git.with(settings, { GIT_OBJECT_DIRECTORY: join(scratch.dir, 'objects') })
}

/** What is staged, as a tree in `scratch`, which must read the working copy's objects. */
export function stagedTree(place: Place, scratch: Git): Promise<string> {
  return withIndexCopy(place, (git) => inScratch(git, scratch).text(['write-tree']))
}

async function isWorthReading(root: string, path: string): Promise<boolean> {
  const file = Buffer.concat([Buffer.from(root + sep), nameBytes(path)])
  try {
    const info = await lstat(file)
    if (info.isFile()) await access(file, constants.R_OK)
    return !info.isDirectory() && info.size <= limits.attachmentBytes
  } catch {
    return false
  }
}

/**
 * The files on disk as `git add --all` would store them, through line-end conversion and filters, as a tree in
 * `scratch`. The working copy is not written to. `skipped` are the untracked files that are too many or too large.
 */
export function workingTree(place: Place, scratch: Git): Promise<{ tree: string; skipped: string[] }> {
  return withIndexCopy(place, async (copy) => {
    const git = inScratch(copy, scratch)
    await git.bytes(['add', '--update'], { timeoutMs })
    const [taken, skipped]: [string[], string[]] = [[], []]
    for (const path of splitNames(await git.bytes(['ls-files', '--others', '--exclude-standard', '-z'])))
      (taken.length < mostUntracked && (await isWorthReading(place.layout.root, path)) ? taken : skipped).push(path)
    if (taken.length > 0)
      await git.bytes(['update-index', '--add', '--remove', '-z', '--stdin'], { input: joinNames(taken), timeoutMs })
    return { tree: await git.text(['write-tree']), skipped }
  })
}
