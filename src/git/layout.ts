import { readFile, realpath, stat } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { statOf, textOf } from '../system/files'

// Read from the files, since most repositories are not Radicle's and must cost no process.

export interface Layout {
  /** As the folder was opened where that is possible, so that editors' paths start with it. */
  root: string
  gitDir: string
  /** Differs from `gitDir` in a linked worktree. */
  commonDir: string
}

/** Undefined when the folder is not the root of a working copy. */
export async function layoutAt(root: string): Promise<Layout | undefined> {
  try {
    const dotGit = join(root, '.git')
    const info = await statOf(dotGit)
    if (!info) return undefined
    const named = info.isFile() ? /^gitdir: (.*)/.exec(await readFile(dotGit, 'utf8'))?.[1] : '.git'
    if (named === undefined) return undefined
    const gitDir = await realpath(resolve(await realpath(root), named))
    await stat(join(gitDir, 'HEAD'))
    return { root, gitDir, commonDir: resolve(gitDir, (await textOf(join(gitDir, 'commondir')))?.trim() ?? '') }
  } catch {
    return undefined
  }
}

/** The working copy that a folder lies in. As for git, a link leads to where it points before the way goes up. */
export async function layoutAround(folder: string): Promise<Layout | undefined> {
  const real = (path: string) => realpath(path).catch(() => path)
  for (let [opened, actual] = [folder, await real(folder)]; ; [opened, actual] = [dirname(opened), dirname(actual)]) {
    const layout = await layoutAt(actual)
    if (layout) return (await real(opened)) === actual ? { ...layout, root: opened } : layout
    if (dirname(actual) === actual) return undefined
  }
}

export function configFiles({ gitDir, commonDir }: Layout): string[] {
  return [join(commonDir, 'config'), join(gitDir, 'config.worktree')]
}

/** False only where git could not find a Radicle remote either. */
export async function mayHaveRadicleRemote(layout: Layout): Promise<boolean> {
  const texts = await Promise.all(configFiles(layout).map(textOf))
  return texts.some((text) => /rad:\/\/|\[\s*include/i.test(text ?? ''))
}
