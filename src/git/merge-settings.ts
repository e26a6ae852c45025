import { readFile } from 'node:fs/promises'
import { homedir } from 'node:os'
import { join, resolve } from 'node:path'
import { limits } from '../model/limits'
import { statOf } from '../system/files'
import type { Git } from './git'
import type { Layout } from './layout'

/** What decides how files merge in a working copy, beside the `.gitattributes` of its commits. */
export interface MergeSettings {
  /** The content of `.git/info/attributes`, byte for byte. */
  info: string
  /** The content of `core.attributesFile`, byte for byte. */
  global: string
  /** Merge drivers, as settings for a git that runs elsewhere. */
  drivers: Record<string, string>
}

export const noMergeSettings: MergeSettings = { info: '', global: '', drivers: {} }

/** A driver that fails leaves the file in conflict. An undefined one would have git merge it by lines. */
const refusal = 'exit 1'

const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`

/** git runs a driver at the top of the working copy, and its command can name a script there. */
function runFrom(copy: Git, command: string): string {
  const files = command.replace(/%%|(["']?)(%[OAB])\1/g, (all, _, file?: string) =>
    file === undefined ? all : `"$RADICLE_MERGE_FOLDER"/${file}`,
  )
  const own = 'GIT_DIR GIT_WORK_TREE GIT_OBJECT_DIRECTORY GIT_CONFIG_PARAMETERS GIT_CONFIG_GLOBAL GIT_CONFIG_NOSYSTEM'
  const enter = `export RADICLE_MERGE_FOLDER="$PWD"; unset ${own}; cd ${quoted(copy.dir).replaceAll('%', '%%')}`
  // git's own input and output carry the merges and their results.
  return `${enter} && (\n${files}\n) </dev/null >&2 || exit 1`
}

async function contentOf(file: string): Promise<string> {
  const info = await statOf(file)
  return info?.isFile() && info.size <= limits.entryBytes ? readFile(file, 'latin1').catch(() => '') : ''
}

/** Also gives the files that they come from. The drivers of a workspace that is not trusted are never run. */
export async function readMergeSettings(
  copy: Git,
  { commonDir }: Layout,
): Promise<{ settings: MergeSettings; files: string[] }> {
  const pattern = '^(merge\\.(default|.+\\.(name|driver|recursive))|core\\.attributesfile)$'
  const rows = ((await copy.ask(['config', '-z', '--get-regexp', pattern])) ?? '').split('\0').filter(Boolean)
  const { env } = copy.runner
  const home = env['HOME'] ?? homedir()
  const userFolder = join(env['XDG_CONFIG_HOME'] ?? join(home, '.config'), 'git')
  let global = join(userFolder, 'attributes')
  const drivers: Record<string, string> = {}
  for (const row of rows) {
    const [key = '', ...lines] = row.split('\n')
    const value = lines.join('\n')
    if (key === 'core.attributesfile')
      global = resolve(copy.dir, (await copy.ask(['config', '--type=path', '--get', key])) ?? '')
    else if (key.endsWith('.driver')) drivers[key] = copy.runner.isTrusted() ? runFrom(copy, value) : refusal
    else if (key.endsWith('.name')) drivers[key.replace(/name$/, 'driver')] ??= refusal
    else drivers[key] = value
  }
  const info = join(commonDir, 'info', 'attributes')
  const userSettings = [env['GIT_CONFIG_GLOBAL'] ?? join(home, '.gitconfig'), join(userFolder, 'config')]
  return {
    settings: { info: await contentOf(info), global: await contentOf(global), drivers },
    files: [info, global, join(commonDir, 'config'), ...userSettings],
  }
}
