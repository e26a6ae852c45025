import { join } from 'node:path'
import { oidPattern } from '../model/ids'
import { statOf, textOf } from '../system/files'
import { headFrom, headKeys, type Head, type Settings } from './head'
import type { Layout } from './layout'

const sectionLine = /^\[([a-z]+)(?: "([^"\\]*)")?\]$/i
const valueLine = /^([a-z][\w-]*) = ([^"\\#;\s][^"\\#;]*)$/i

/** Undefined unless each line is in the form that git itself writes for a plain value. */
function plainSettings(config: string): Settings | undefined {
  const settings: string[][] = []
  let section = ''
  for (const line of config.split('\n').map((text) => text.trim())) {
    const [, name, subsection] = sectionLine.exec(line) ?? []
    const [, key, value = ''] = valueLine.exec(line) ?? []
    if (name) section = [name.toLowerCase(), subsection].filter((part) => part !== undefined).join('.')
    else if (key) settings.push([`${section}.${key.toLowerCase()}`, value])
    else if (!/^($|[#;])/.test(line)) return undefined
  }
  return settings.some(([key = '']) => /^(include|extensions)/.test(key)) ? undefined : settings
}

async function targetOf(commonDir: string, ref: string): Promise<string | undefined> {
  const loose = await textOf(join(commonDir, ref))
  if (loose !== undefined) return loose.trim()
  const packed = (await textOf(join(commonDir, 'packed-refs'))) ?? ''
  const end = packed.indexOf(` ${ref}\n`)
  return end < 0 ? undefined : packed.slice(packed.lastIndexOf('\n', end) + 1, end)
}

/**
 * What `readHead` will say, from the files, so that a start waits for no process. Undefined wherever only git can tell:
 * another owner, includes, quoted values, a format extension, or a branch with no commit.
 */
export async function glanceAtHead({ root, gitDir, commonDir }: Layout): Promise<Head | undefined> {
  const [head = '', config, ...folders] = await Promise.all([
    textOf(join(gitDir, 'HEAD')),
    textOf(join(commonDir, 'config')),
    statOf(root),
    statOf(gitDir),
  ])
  const isOwn = folders.every((info) => info && info.uid === process.geteuid?.())
  const settings = isOwn && config !== undefined ? plainSettings(config) : undefined
  if (!settings) return undefined
  const ref = /^ref: (refs\/heads\/(?!.*\.\.).+)\n$/.exec(head)?.[1]
  const commit = ref === undefined ? head.trim() : await targetOf(commonDir, ref)
  if (commit === undefined || !oidPattern.test(commit)) return undefined
  return headFrom(
    commit,
    ref,
    settings.filter(([key = '']) => headKeys.test(key)),
  )
}
