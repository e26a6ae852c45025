import { posix } from 'node:path'
import type { FileLine } from '../model/ci/log-problem'

/** Where toolchains and dependencies live. Their `src/lib.rs` is not the project's. */
const foreign =
  /(^|\/)(node_modules|site-packages|dist-packages|\.?cargo\/(registry|git)|\.?rustup|pkg\/mod|rustc\/[0-9a-f]{40}|lib\/python[\d.]+|usr\/(include|lib|local\/(go|lib|include)))\//

export type Resolve = (printed: string) => string | undefined

/** Gives the file of the commit that a printed path means. CI builds in a folder of its own, so a path is known by its end. */
export function pathResolver(paths: readonly string[]): Resolve {
  const all = new Set(paths)
  const byName = new Map<string, string[]>()
  for (const path of paths) {
    const name = posix.basename(path)
    if (byName.get(name)?.push(path) === undefined) byName.set(name, [path])
  }
  return (printed) => {
    const path = posix.normalize(unescapeUrl(printed).replaceAll('\\', '/')).replace(/^(\.\.\/)+/, '')
    const namesakes = byName.get(posix.basename(path))
    if (!namesakes) return undefined
    if (all.has(path)) return path
    // A tool that runs in a subfolder prints less than the whole path.
    const [longer, another] = namesakes.filter((candidate) => candidate.endsWith(`/${path}`))
    if (longer !== undefined) return another === undefined ? longer : undefined
    const [end] = namesakes.filter((candidate) => path.endsWith(`/${candidate}`)).sort((a, b) => b.length - a.length)
    return end !== undefined && !foreign.test(path.slice(0, -end.length)) ? end : undefined
  }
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

const mention =
  /(?<![\p{L}\p{N}_./\\@+~%-])((?:file:\/\/|[a-zA-Z]:(?=\\))?[\p{L}\p{N}_./\\@+~%-]+)(?::\[?|\(|", line |:? line )(\d{1,8})(?:[:,](\d{1,6}))?/gu

export function mentionsIn(text: string, resolve: Resolve): Mention[] {
  return [...text.matchAll(mention)].flatMap(({ 0: whole, 1: printed = '', 2: line, 3: column, index }) => {
    const path = resolve(printed)
    if (path === undefined) return []
    const end = index + whole.length
    return { path, line: Number(line), column: Number(column) || undefined, start: index, end }
  })
}
