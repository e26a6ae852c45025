import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { Ui } from '../ui'
import { commitSource } from './sources'

/** A commit's file as the editor decodes it, so that it compares fairly with a working file that is open. */
export async function committedLines(
  ui: Ui,
  repository: Repository,
  commit: string,
  path: string,
): Promise<string[] | undefined> {
  const version = await repository.diffs.version(commit, path)
  return version && splitLines(await ui.decodedText(commitSource(repository, commit), version))
}
