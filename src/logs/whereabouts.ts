import { posix } from 'node:path'
import type { Parts } from './prefixes'
import { tidyPath, type Place, type SourcePaths } from './source-paths'

/** What the lines so far say of where tools are. Folders are the commit's own, and the root is the empty text. */
export interface Whereabouts {
  root?: string | undefined
  /** Where the shell has been, with its present folder last. */
  shell: readonly string[]
  /** The folders that make has entered and not left. */
  entered: readonly string[]
  /** Where the command that is running went. It holds until the next command. */
  tool?: { folder: string; isSure: boolean; byYarn?: boolean } | undefined
}

export const atTheStart: Whereabouts = { shell: [], entered: [] }

const mostFolders = 50
const folder = String.raw`(?<folder>'[^']+'|"[^"]+"|[^\s;&]+)`
const command = /^(?:\++|\$|\[command\]|(?<step>Run)) (?<words>.+)/
const change = new RegExp(String.raw`^\(?(?:cd|pushd) (?:-- )?${folder}`)
const folderFlag = new RegExp(
  String.raw`^(?:cargo|go|npm|pnpm|yarn|bun|uv|poetry|env)\b.*? (?:-C|--prefix|--cwd|--dir|--directory|--manifest-path)[ =]${folder}`,
)
const recipe = new RegExp(String.raw`^(?:> )?\(?cd ${folder} ?(?:&&|;)`)
const entering = /^(?<tool>g?make|ninja)(?:\[\d+\])?: (?<verb>Entering|Leaving) directory [`'‘](?<folder>.+)['’]$/
/** npm's, pnpm's, Yarn's, Nx's and Lerna's. */
const banner =
  /^> (?:(?<name>(?:@[\w.-]+\/)?[\w.-]+)@\S* [\w:.-]+(?: (?<folder>\S+))?|(?<yarn>@[\w.-]+\/[\w.-]+)|(?:nx run )(?<project>[\w@/.-]+):\S+.*)$/
const vitest = /^ RUN {2}v\d\S* (?<folder>.+)/

function folderFrom(sources: SourcePaths, { root, shell }: Whereabouts, printed: string): string | undefined {
  const path = tidyPath(printed.replace(/^(['"])(.*)\1$/, '$2')).replace(/(^|\/)Cargo\.toml$/, '')
  if (/^(\/|[a-z]:\/)/i.test(path)) return sources.folderAt(path, root)
  // A subshell's end is not printed, so the shell may be back in any folder that it has been in.
  const tried = [...shell.toReversed(), ''].map((from) => posix.join(from, path).replace(/^\.$/, ''))
  return tried.find((one) => sources.hasFolder(one)) ?? tried[0]
}

function afterCommand(sources: SourcePaths, before: Whereabouts, words: string): Whereabouts {
  const now = { ...before, tool: undefined }
  if (/^(popd|cd -)$/.test(words)) return { ...now, shell: now.shell.slice(0, -1) }
  const [moved, flagged] = [change, folderFlag].map((form) => form.exec(words)?.groups?.['folder'])
  const to = (moved ?? flagged) === undefined ? undefined : folderFrom(sources, now, moved ?? flagged ?? '')
  if (to === undefined) return now
  if (moved === undefined || words.startsWith('(')) return { ...now, tool: { folder: to, isSure: false } }
  return { ...now, shell: [...now.shell.slice(-mostFolders), to] }
}

/** The whereabouts from this line on. `isHeading` says that it opens a section. */
export function follow(sources: SourcePaths, before: Whereabouts, { plain, bare }: Parts, isHeading: boolean) {
  const read = (form: RegExp) => (form.exec(plain) ?? form.exec(bare))?.groups
  if (plain.startsWith('In directory: ')) return { ...atTheStart, root: tidyPath(plain.slice(14)) }
  const run = read(command)
  // Each of GitHub's steps has a shell of its own.
  if (run?.['step']) return isHeading ? afterCommand(sources, { ...before, shell: [] }, run['words'] ?? '') : before
  // Yarn prints a package's script as a shell would.
  if (run) return before.tool?.byYarn && /^\$ /.test(bare) ? before : afterCommand(sources, before, run['words'] ?? '')
  if (before.tool?.byYarn && bare.startsWith('Done in ')) return { ...before, tool: undefined }

  const made = read(entering)
  const named = made ?? read(banner) ?? read(recipe) ?? read(vitest)
  if (!named) return before
  const name = named['name'] ?? named['yarn'] ?? named['project']
  const printed = named['folder']
  const to = printed === undefined ? sources.folderOfPackage(name ?? '') : folderFrom(sources, before, printed)
  if (made && made['tool'] !== 'ninja' && to !== undefined) {
    const left = before.entered.lastIndexOf(to)
    const entered =
      made['verb'] === 'Entering' ? [...before.entered, to] : before.entered.filter((_, index) => index !== left)
    return { ...before, entered: entered.slice(-mostFolders) }
  }
  // Nx runs a project's tools from the root as often as from the project.
  const isSure = name !== undefined && named['project'] === undefined
  return {
    ...before,
    tool: to === undefined ? undefined : { folder: to, isSure, byYarn: 'yarn' in named && !!named['yarn'] },
  }
}

/** What npm, pnpm and Yarn print once a package's script has failed. */
const failedIn = /^(?:npm (?:error|ERR!) path |Directory: )(?<folder>\S.*)|^(?<pnpm>\/\S+):$/
const goPackage = /^(?:FAIL|ok)\s+(?<folder>\S+)\s/
const msbuildProject = /\[(?<folder>[^[\]]+)[\\/][^\\/[\]]+proj(?:::[^\]]*)?\]$/

/** Where the tool was that printed a line. `ahead` gives the lines that the same task printed next. */
export function placeOf(sources: SourcePaths, where: Whereabouts, line: Parts, ahead: () => Parts[]): Place {
  const { root, shell, entered, tool } = where
  const surely = (folder: string): Place => ({ root, folders: [folder], isSure: true })
  const project = msbuildProject.exec(line.plain)?.groups?.['folder']
  if (project !== undefined) return surely(sources.folderAt(project, root))
  // `go test` prints a file's bare name, and its package once that has ended.
  const goTest = /^\s*([^\s/]+_test\.go):\d+: /.exec(line.bare)?.[1]
  if (goTest !== undefined) {
    const tested = ahead().flatMap(({ bare }) => goPackage.exec(bare)?.groups?.['folder'] ?? [])[0]
    return { root, folders: tested === undefined ? [] : sources.foldersOfGoPackage(tested, goTest) }
  }

  // pnpm labels a line with the folder and the script.
  const pnpm = /^(\S+) \S+:$/.exec(line.label ?? '')?.[1]
  if (pnpm !== undefined) {
    const inside = folderFrom(sources, where, pnpm)
    if (inside !== undefined && sources.hasFolder(inside)) return surely(inside)
  }
  for (const { plain, bare } of pnpm === undefined ? ahead() : []) {
    if ([plain, bare].some((text) => banner.test(text) || command.test(text) || text.startsWith('Done in '))) break
    const found = (failedIn.exec(plain) ?? failedIn.exec(bare))?.groups
    const failed = found && sources.folderAt(found['folder'] ?? found['pnpm'] ?? '', root)
    if (failed && entered.length === 0 && !tool?.folder.startsWith(`${failed}/`)) return surely(failed)
  }
  const name = /^\[?([\w@/.-]+)/.exec(line.label ?? '')?.[1]
  if (name !== undefined) {
    const isPackage = /^[\w@/.-]+:|^\[?@|\/.* /.test(line.label ?? '')
    const own = sources.folderOfPackage(name)
    if (own !== undefined) return { root, folders: [own], isSure: isPackage }
    if (isPackage) return { root, folders: [] }
  }
  if (entered.length > 0 && !tool) return { root, folders: [...new Set(entered)] }
  const known = tool?.folder ?? shell.at(-1)
  return { root, folders: known === undefined ? undefined : [known], isSure: tool?.isSure ?? false }
}
