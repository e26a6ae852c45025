import { posix } from 'node:path'
import type { FileLine } from '../model/ci/log-problem'
import { append } from '../model/grouping'

/** Where toolchains and dependencies live. Their `src/lib.rs` is not the project's. */
const foreign =
  /(^|\/)(node_modules|site-packages|dist-packages|\.?cargo\/(registry|git)|\.?rustup|pkg\/mod|rustc\/[0-9a-f]{40}|lib\/python[\d.]+|usr\/(include|lib|local\/(go|lib|include)))\//

export type Resolve = (printed: string) => string | undefined

/** Where the tool that printed a line was. */
export interface Place {
  /** The folder that the commit was checked out in, where the log says. */
  root?: string | undefined
  /** Folders of the commit. There are several where tools ran side by side, and none if it is not known which. */
  folders?: readonly string[] | undefined
  /** Whether the tool was certainly there, so that a file elsewhere is not what it meant. */
  isSure?: boolean
}

const isAbsolute = (path: string) => /^(\/|[a-z]:\/)/i.test(path)
const isWithin = (folder: string, path: string) => folder === '' || path.startsWith(`${folder}/`)

export function tidyPath(printed: string): string {
  return posix.normalize(unescapeUrl(printed).replaceAll('\\', '/')).replace(/(?<=.)\/$/, '')
}

/** The files of the commit that was tested, and which of them a printed path means. */
export class SourcePaths {
  private readonly files: ReadonlySet<string>
  private readonly byName = new Map<string, string[]>()
  private readonly folders = new Set<string>()
  private readonly foldersByName = new Map<string, string[]>()

  constructor(paths: readonly string[]) {
    this.files = new Set(paths)
    for (const path of paths) {
      append(this.byName, posix.basename(path), path)
      for (let at = posix.dirname(path); at.length > 0 && at !== '.' && !this.folders.has(at); at = posix.dirname(at)) {
        this.folders.add(at)
        append(this.foldersByName, posix.basename(at), at)
      }
    }
  }

  hasFolder(path: string): boolean {
    return path === '' || this.folders.has(path)
  }

  /** The folder that an absolute path ends in. It is the root if it ends in none. */
  folderAt(printed: string, root?: string): string {
    const path = tidyPath(printed)
    if (root !== undefined && `${path}/`.startsWith(`${root}/`)) return path.slice(root.length + 1)
    return longest(this.foldersByName.get(posix.basename(path))?.filter((folder) => path.endsWith(`/${folder}`))) ?? ''
  }

  /** The only folder that is named as a package is. */
  folderOfPackage(name: string): string | undefined {
    const named = this.foldersByName.get(posix.basename(name)) ?? []
    const packages = named.filter((folder) => this.files.has(`${folder}/package.json`))
    const [only, another] = packages.length > 0 || this.byName.has('package.json') ? packages : named
    return another === undefined ? only : undefined
  }

  /** Of the folders that have a file of this name, those whose end is most like that of the package's path. */
  foldersOfGoPackage(name: string, file: string): string[] {
    const wanted = name.split('/').reverse()
    const likeness = (folder: string) => {
      const parts = folder === '' ? [] : folder.split('/').reverse()
      const same = [...parts, undefined].findIndex((part, index) => part === undefined || part !== wanted[index])
      return same + (same === parts.length ? 0.5 : 0)
    }
    const folders = (this.byName.get(file) ?? []).map((path) => path.slice(0, -file.length - 1))
    const best = Math.max(...folders.map(likeness))
    return folders.filter((folder) => likeness(folder) === best)
  }

  /** `place` is asked only for a name that the commit has. */
  resolve(printed: string, place: () => Place = () => ({})): string | undefined {
    const path = tidyPath(printed)
    const namesakes = this.byName.get(posix.basename(path))
    if (!namesakes) return undefined
    const { root, folders, isSure } = place()
    if (root !== undefined && isWithin(root, path)) return namesakes.find((file) => path === `${root}/${file}`)
    if (!folders || isAbsolute(path)) return this.byEnd(path, namesakes)
    if (folders.length === 0) {
      const [only, another] = namesakes.filter((file) => `/${file}`.endsWith(`/${path.replace(/^(\.\.\/)+/, '')}`))
      return another === undefined ? only : undefined
    }
    const having = folders.filter((folder) => this.files.has(posix.join(folder, path)))
    const [innermost, rival] = having.filter(
      (folder) => !having.some((other) => other !== folder && isWithin(folder, other)),
    )
    if (innermost !== undefined) return rival === undefined ? posix.join(innermost, path) : undefined
    const inside = namesakes.filter((file) => folders.some((folder) => isWithin(folder, file)))
    // Cargo prints paths from the workspace's root, wherever it runs.
    return this.byEnd(path, inside) ?? (isSure && !path.endsWith('.rs') ? undefined : this.byEnd(path, namesakes))
  }

  /** CI builds in a folder of its own, so a path is known by its end. */
  private byEnd(printed: string, namesakes: readonly string[]): string | undefined {
    const path = printed.replace(/^(\.\.\/)+/, '')
    if (namesakes.includes(path)) return path
    // A tool that runs in a subfolder prints less than the whole path.
    const [longer, another] = namesakes.filter((candidate) => candidate.endsWith(`/${path}`))
    if (longer !== undefined) return another === undefined ? longer : undefined
    const end = longest(namesakes.filter((candidate) => path.endsWith(`/${candidate}`)))
    if (end === undefined) return undefined
    const before = path.slice(0, -end.length)
    return foreign.test(before) || this.leadsInside(before) ? undefined : end
  }

  /** Whether the start of a path goes into the commit's own folders, as that of a generated file does. */
  private leadsInside(start: string): boolean {
    const parts = start.split('/').filter(Boolean)
    if (!isAbsolute(start)) return this.folders.has(parts[0] ?? '')
    return parts.some((part, index) => this.folders.has(`${part}/${parts[index + 1] ?? ''}`))
  }
}

function longest(paths: readonly string[] = []): string | undefined {
  return paths.toSorted((a, b) => b.length - a.length)[0]
}

function unescapeUrl(path: string): string {
  if (!path.startsWith('file://')) return path
  try {
    return decodeURIComponent(path.slice('file://'.length))
  } catch {
    return path
  }
}

/** Columns of a log's line, from 0, that name a place in the source. */
export interface Mention extends FileLine {
  start: number
  end: number
}

const pathCharacter = String.raw`[\p{L}\p{N}_./\\@+~%$()\[\]{}-]`
const mention = new RegExp(
  String.raw`(?<!${pathCharacter})((?:${pathCharacter}*?(?:file://|(?<![\p{L}\p{N}])[a-zA-Z]:(?=\\)))?${pathCharacter}+?)(?::\[?|\((?=\d+[,)](?!/))|", line |:? line )(\d{1,8})(?:[:,](\d{1,6}))?`,
  'gu',
)

/** Brackets are part of `app/(shop)/[id]/page.tsx`, and not of the path in `main(Week.java:5)` or `[ERROR]a.c:3`. */
function pathStart(word: string): number {
  const open: number[] = []
  let start = /^\[\w+\](?![/\\.])/.exec(word)?.[0].length ?? 0
  for (const { 0: bracket, index } of word.matchAll(/[()[\]{}]/g)) {
    if ('([{'.includes(bracket)) open.push(index)
    else if (open.pop() === undefined) start = index + 1
  }
  return Math.max(start, (open.at(-1) ?? -1) + 1)
}

export function mentionsIn(text: string, resolve: Resolve): Mention[] {
  return [...text.matchAll(mention)].flatMap(({ 0: whole, 1: word = '', 2: line, 3: column, index }) => {
    const skipped = pathStart(word)
    const path = resolve(word.slice(skipped))
    if (path === undefined) return []
    const [start, end] = [index + skipped, index + whole.length]
    return { path, line: Number(line), column: Number(column) || undefined, start, end }
  })
}
