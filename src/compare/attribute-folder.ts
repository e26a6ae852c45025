import { existsSync } from 'node:fs'
import { mkdir, rename } from 'node:fs/promises'
import { join } from 'node:path'
import { Git } from '../git/git'
import type { MergeSettings } from '../git/merge-settings'
import { hashOf, withTemporaryFolder } from '../system/files'
import { ensureFile, openWorktree } from './scratch'

// git reads the attributes of a merge from a work tree, and only since 2.41 from a commit. So trial merges run in a
// folder that holds a tree's `.gitattributes` files and nothing else, which works in every version.

async function writeSettings({ dir }: Git, { info, global }: MergeSettings): Promise<void> {
  await ensureFile(join(dir, '.git', 'info', 'attributes'), info, 'latin1')
  await ensureFile(join(dir, '.git', 'global-attributes'), global, 'latin1')
}

function heeding(worktree: Git, { drivers }: MergeSettings): Git {
  const settings = { ...drivers, 'core.attributesFile': join(worktree.dir, '.git', 'global-attributes') }
  return worktree.with(settings, { GIT_ATTR_NOSYSTEM: undefined })
}

/** Makes a worktree of our own merge files as the person's working copy would. */
export async function withMergeSettings(worktree: Git, settings: MergeSettings): Promise<Git> {
  await writeSettings(worktree, settings)
  return heeding(worktree, settings)
}

/** The `.gitattributes` files of a tree, at any depth, as rows for `git update-index`. git ignores one that is a link. */
export async function attributeFilesOf(git: Git, tree: string): Promise<string> {
  const rows = (await git.bytes(['ls-tree', '-r', '-z', '--full-tree', tree])).toString('latin1').split('\0')
  return rows.flatMap((row) => (/^100.*[\t/]\.gitattributes$/s.test(row) ? `${row}\0` : [])).join('')
}

/** A git that merges the scratch repository's commits by these attribute files and settings. */
export async function openAttributeFolder(scratch: Git, files: string, settings: MergeSettings): Promise<Git> {
  const folders = join(scratch.dir, 'attribute-folders')
  const root = join(folders, hashOf(files, settings.info, settings.global))
  if (!existsSync(root)) {
    await mkdir(folders, { recursive: true })
    await withTemporaryFolder(async (folder) => {
      const worktree = await openWorktree(scratch, folder)
      if (files !== '') {
        await worktree.text(['update-index', '-z', '--index-info'], { input: Buffer.from(files, 'latin1') })
        await worktree.text(['checkout-index', '--all', '--force'])
      }
      await writeSettings(worktree, settings)
      await rename(folder, root).catch((error: unknown) => {
        if (!existsSync(root)) throw error
      })
    }, folders)
  }
  const git = Git.inOwnWorktree(scratch.runner, root).with({}, { GIT_OBJECT_DIRECTORY: join(scratch.dir, 'objects') })
  return heeding(git, settings)
}
