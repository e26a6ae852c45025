import { readFileSync, writeFileSync } from 'node:fs'
import { format, resolveConfig } from 'prettier'
import { commandRecords, commandSections } from '../src/app/commands/all.ts'
import { chordStarts, type CommandRecords } from '../src/app/commands/record.ts'
import { contextKeys, is, type When } from '../src/app/commands/when.ts'

// Writes the commands, menus and keys of package.json, and the tables of docs/commands.md, from the commands' records.

const clause = (when: When | undefined) => when?.join(' && ')

function contributions() {
  const records = Object.entries(commandRecords).map(([name, record]) => ({ command: `radicle.${name}`, ...record }))
  const menus: Record<string, object[]> = {
    commandPalette: records.flatMap(({ command, when }) =>
      when === undefined ? [] : { command, when: when ? clause(when) : 'false' },
    ),
    'scm/title': [
      { submenu: 'radicle.sourceControl', when: `scmProvider == git && ${is('hasRad')}`, group: '2_main@9' },
    ],
  }
  for (const { command, menus: own = [] } of records)
    for (const { in: menu, when, group } of own) (menus[menu] ??= []).push({ command, when: clause(when), group })
  return {
    commands: records.map(({ command, title, shortTitle, icon, enablement }) => ({
      ...{ command, title, shortTitle, category: 'Radicle' },
      icon: icon && `$(${icon})`,
      enablement: clause(enablement),
    })),
    menus,
    keybindings: records.flatMap(({ command, key }) => {
      if (!key) return []
      const [{ after }, when] = [key, clause(key.when)]
      // Menus show the last binding of a command.
      return [
        { command, mac: `${chordStarts.macSecond} ${after}`, when },
        { command, key: `${chordStarts.key} ${after}`, mac: `${chordStarts.mac} ${after}`, when },
      ]
    }),
  }
}

function commandTables(): string {
  const table = ([heading, records]: [string, CommandRecords]) => [
    `## ${heading}\n\n| Command | Title | |\n| - | - | - |`,
    ...Object.entries(records).map(
      ([name, { title, when }]) => `| \`radicle.${name}\` | ${title} | ${when === false ? 'button' : ''} |`,
    ),
    '',
  ]
  return Object.entries(commandSections).flatMap(table).join('\n')
}

/** The context keys and commands that a part of the manifest names, and that do not exist. */
export function unknownNames(part: unknown, field = ''): string[] {
  if (typeof part === 'object' && part !== null)
    return Object.entries(part).flatMap(([name, value]) => unknownNames(value, name))
  if (typeof part !== 'string') return []
  const unknown = (pattern: RegExp, known: readonly string[]) =>
    (part.match(pattern) ?? []).filter((name) => !known.includes(name.slice('radicle.'.length)))
  return [
    // What stands to the right of a comparison is a value, such as a view's id, and `config.radicle.` a setting.
    ...unknown(field === 'when' ? /(?<!\.|= *)radicle\.[\w.]+/g : /(?<=^onContext:.*)radicle\.[\w.]+/g, contextKeys),
    ...unknown(/(?<=(?:command|onCommand):(?:toSide:)?)radicle\.[\w.]+/g, Object.keys(commandRecords)),
  ]
}

/** What each written file should hold, by its path. The manual's text above the first table of commands is kept. */
export async function writtenFiles(): Promise<Record<string, string>> {
  const manifest = JSON.parse(readFileSync('package.json', 'utf8')) as { contributes: object }
  Object.assign(manifest.contributes, contributions())
  const unknown = unknownNames(manifest.contributes)
  if (unknown.length > 0) throw new Error(`package.json names what is no context key or command: ${unknown.join(', ')}`)
  const page = 'docs/commands.md'
  const [introduction = ''] = readFileSync(page, 'utf8').split(/^## Patches$/m)
  return {
    'package.json': `${JSON.stringify(manifest, undefined, 2)}\n`,
    [page]: await format(introduction + commandTables(), { ...(await resolveConfig(page)), filepath: page }),
  }
}

if (process.argv[1] === import.meta.filename)
  for (const [path, text] of Object.entries(await writtenFiles())) writeFileSync(path, text)
