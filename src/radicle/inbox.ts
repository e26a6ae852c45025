import { join } from 'node:path'
import type { InboxList, InboxRow } from '../model/network/inbox'
import { storedRepositories } from './project'
import { tableRows, type Rad } from './rad'
import { typeNames } from './storage/signed-refs'

export function inboxFile(home: string): string {
  return join(home, 'node', 'notifications.db')
}

/** They must fit one command line. */
const numbersAtOnce = 2000

const states =
  'open|draft|archived|merged|closed|solved|created|updated|deleted|skipped|active|accepted|rejected|redacted'
const start = String.raw`^(?<number>\d+) {3,}(?<dot>● {3,})?(?<name>\S+) {3,}`
/** The alias, which can be missing, and the time. */
const end = String.raw`(?:(?<alias>\S+) {3,})?\S+(?: \S+)*$`
const knownRow = new RegExp(
  String.raw`${start}(?:(?<summary>.*\S) {3,})?(?<kind>patch|issue|branch|id) {3,}(?<state>${states})(?: \S+)* {3,}${end}`,
  's',
)
const otherRow = new RegExp(String.raw`${start}(?<summary>[\w-]+(?:\.[\w-]+)+) {3,}${end}`)

/** The columns are read from both ends, since the title between them is a peer's and can imitate any of them. */
export function parseInbox(output: string): InboxRow[] {
  // The first row is the repository's name.
  return tableRows(output)
    .slice(1)
    .flatMap((row) => {
      const {
        number,
        dot,
        name,
        summary = '',
        kind,
        state = '',
        alias = '',
      } = (knownRow.exec(row) ?? otherRow.exec(row))?.groups ?? {}
      if (number === undefined || name === undefined) return []
      const known = kind === 'id' ? 'identity' : (kind as InboxRow['kind'] | undefined)
      return {
        number,
        unread: dot !== undefined,
        kind: known ?? (summary === typeNames.job ? 'job' : 'other'),
        name,
        summary,
        state,
        alias,
      }
    })
}

async function listInbox(rad: Rad, rid: string): Promise<InboxList> {
  const output = await rad.text(['inbox', 'list', '--reverse', '--repo', rid])
  return { name: tableRows(output)[0], rows: parseInbox(output) }
}

/**
 * Every inbox as rad lists it, for where its databases cannot be read. rad heads each with a name alone, and lists none
 * at all if it cannot read one repository, so the `open` ones are then asked for by themselves.
 */
export async function listInboxes(
  rad: Rad,
  open: readonly string[],
  onProblem: (error: unknown) => void,
): Promise<Map<string, InboxList>> {
  const lists = new Map<string, InboxList>()
  const apart = new Set<string>()
  try {
    const tables = (await rad.text(['inbox', 'list', '--reverse', '--all'])).split(/^╭/m).slice(1)
    const stored = tables.length > 0 ? await storedRepositories(rad) : []
    for (const table of tables) {
      const [name] = tableRows(table)
      const rids = stored.filter((listing) => listing.name === name).map(({ rid }) => rid)
      const [only, another] = rids
      if (only !== undefined && another === undefined) lists.set(only, { name, rows: parseInbox(table) })
      else for (const rid of only === undefined ? open : rids) apart.add(rid)
    }
  } catch (error) {
    onProblem(error)
    for (const rid of open) apart.add(rid)
  }
  for (const rid of apart) await listInbox(rad, rid).then((list) => lists.set(rid, list), onProblem)
  return lists
}

/**
 * Showing a notification is rad's only way to mark it read. For a branch it runs `git log`, which is also the only way
 * to learn whose branch of that name is meant: its newest commit is given.
 */
export async function markRead(rad: Rad, number: string): Promise<string | undefined> {
  const env = { GIT_CONFIG_PARAMETERS: "'format.pretty=format:%H' 'log.showSignature=false' 'color.ui=false'" }
  return /^[0-9a-f]{40}$/m.exec(await rad.text(['inbox', 'show', number], { env }))?.[0]
}

export async function clearInbox(rad: Rad, numbers: readonly string[]): Promise<void> {
  // With no number, rad would clear them all.
  for (let at = 0; at < numbers.length; at += numbersAtOnce)
    await rad.text(['inbox', 'clear', ...numbers.slice(at, at + numbersAtOnce)])
}
