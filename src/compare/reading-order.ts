import { generatedMarks } from '../git/attributes'
import type { ChangedFile } from '../model/changes/change'
import { filesOfTree, folderTree, isLockFile } from '../model/changes/file-tree'
import { hashOf } from '../system/files'
import type { Diffs } from './diffs'

/** The files as they are listed and stepped through: what people wrote, then what is generated. */
export async function inReadingOrder(
  diffs: Diffs,
  head: string,
  files: readonly ChangedFile[],
  asTree = false,
): Promise<ChangedFile[]> {
  const paths = files.map(({ path }) => path)
  const marks = await diffs
    .remember(`generated ${head} ${hashOf(paths.join('\0'))}`, () => generatedMarks(diffs.storage, head, paths))
    // The order is not worth failing for, as on a path that git refuses to put in an index.
    .catch(() => new Map<string, boolean>())
  const isGenerated = ({ path }: ChangedFile) => marks.get(path) ?? isLockFile(path)
  const written = files.filter((file) => !isGenerated(file))
  return [
    ...(asTree ? filesOfTree(folderTree(written)) : written),
    ...files.filter(isGenerated).map((file) => ({ ...file, generated: true })),
  ]
}
