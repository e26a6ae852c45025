import { access, constants } from 'node:fs/promises'
import type { Env } from './environment'
import { statOf } from './files'
import type { Platform } from './platform'

/** Where the PATH says that a program may be. A relative folder would depend on the open one, and is passed over. */
export function placesOnPath(name: string, env: Env, platform: Platform): string[] {
  const { path } = platform
  const folders = (env['PATH'] ?? env['Path'] ?? '/usr/bin')
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
  return [...new Set(folders)].map((folder) => path.join(folder, platform.program(name)))
}

export async function firstProgram(candidates: readonly string[]): Promise<string | undefined> {
  const found = await Promise.all(candidates.map(statOf))
  for (const file of candidates.filter((_, index) => found[index]?.isFile())) {
    if (
      await access(file, constants.X_OK).then(
        () => true,
        () => false,
      )
    )
      return file
  }
  return undefined
}

/** The first git on the PATH; the editor's own where that is missing, or may be macOS's stand-in. */
export async function findGit(
  env: Env,
  platform: Platform,
  editorGit?: () => Promise<string | undefined>,
): Promise<string | undefined> {
  const found = await firstProgram(placesOnPath('git', env, platform))
  if (found !== undefined && !platform.mayBeGitStub(found)) return found
  const developerTools = ['/Library/Developer/CommandLineTools', '/Applications/Xcode.app/Contents/Developer']
  return (await editorGit?.()) ?? (found && firstProgram(developerTools.map((folder) => `${folder}/usr/bin/git`)))
}
