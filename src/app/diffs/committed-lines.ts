import type { Repository } from '../../state/repository'
import type { Documents } from './documents'
import { commitSource } from './sources'

/** A commit's file as the editor decodes it, so that it compares fairly with a working file that is open. */
export async function committedLines(
  ui: Documents,
  repository: Repository,
  commit: string,
  path: string,
): Promise<string[] | undefined> {
  const version = await repository.diffs.version(commit, path)
  return version && ui.readLines({ ...commitSource(repository, commit), ...version })
}
