import type { ChangedFile } from './change'

export interface Folder {
  /** Several names where each folder holds only the next, as Source Control shows them. */
  name: string
  folders: Folder[]
  files: ChangedFile[]
}

const lockFile =
  /^(.+[.-]lock(b|file)?|.+[.-]lock\.(json|ya?ml|hcl)|npm-shrinkwrap\.json|go(\.work)?\.sum|Package\.resolved)$/

export function isLockFile(path: string): boolean {
  return lockFile.test(path.slice(path.lastIndexOf('/') + 1))
}

/** `at` is where, in each path, the part below this folder begins. */
export function folderTree(files: readonly ChangedFile[], name = '', at = 0): Folder {
  const below = new Map<string, ChangedFile[]>()
  const own: ChangedFile[] = []
  for (const file of files) {
    const slash = file.path.indexOf('/', at)
    const next = file.path.slice(at, slash)
    if (slash >= 0 && !below.has(next)) below.set(next, [])
    ;(slash < 0 ? own : below.get(next))?.push(file)
  }
  const folders = [...below].map(([next, inside]) => folderTree(inside, next, at + next.length + 1))
  const [only, another] = folders
  if (at > 0 && only && !another && own.length === 0) return { ...only, name: `${name}/${only.name}` }
  return { name, folders, files: own }
}

/** In the order in which the tree shows them: folders first. */
export function filesOfTree({ folders, files }: Folder): ChangedFile[] {
  return [...folders.flatMap(filesOfTree), ...files]
}
