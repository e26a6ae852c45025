import { join, posix } from 'node:path'
import { withTemporaryFolder } from '../system/files'
import type { Git } from './git'
import { splitNames } from './names'
import { withObjects } from './objects'

const marks = ['linguist-generated', 'gitlab-generated', 'generated']

function attributeFilesOver(paths: readonly string[]): string[] {
  const folders = new Set(['.'])
  for (const path of paths)
    for (let folder = posix.dirname(path); !folders.has(folder); folder = posix.dirname(folder)) folders.add(folder)
  return [...folders].map((folder) => posix.join(folder, '.gitattributes')).filter((file) => !/[\n\r]/.test(file))
}

/**
 * Whether the `.gitattributes` of a commit call each path generated; no entry where they say nothing. git before 2.40
 * reads attributes only from an index, so it gets one that holds just the files that can matter.
 */
export async function generatedMarks(
  git: Git,
  commit: string,
  paths: readonly string[],
): Promise<Map<string, boolean>> {
  const entries = await withObjects(git, 0, (read) =>
    Promise.all(
      attributeFilesOver(paths).map(async (file) => {
        const object = await read(`${commit}:${file}`)
        return object?.type === 'blob' ? `100644 ${object.id}\t${file}\0` : ''
      }),
    ),
  )
  const found = new Map<string, boolean>()
  if (!entries.some(Boolean)) return found
  const fields = await withTemporaryFolder(async (folder) => {
    const env = { GIT_INDEX_FILE: join(folder, 'index') }
    await git.bytes(['update-index', '-z', '--index-info'], { env, input: entries.join('') })
    const input = paths.map((path) => `${path}\0`).join('')
    return splitNames(await git.bytes(['check-attr', '--cached', '--stdin', '-z', ...marks], { env, input }))
  })
  for (let at = 0; at + 2 < fields.length; at += 3) {
    const [path = '', , value = ''] = fields.slice(at, at + 3)
    if (value !== 'unspecified') found.set(path, found.get(path) === true || !['unset', 'false'].includes(value))
  }
  return found
}
