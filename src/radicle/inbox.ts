import { join } from 'node:path'
import type { CobKind } from '../model/cobs/cob'
import { tableRows, type Rad } from './rad'
import { typeNames } from './storage/signed-refs'

export interface InboxRow {
  /** rad's number for the notification. */
  number: string
  unread: boolean
  kind: CobKind | 'identity' | 'branch' | 'job' | 'other'
  /** A branch's name, or an object's shortened id. */
  name: string
  /** A title, a commit's subject, or the type of an object that rad does not know. */
  summary: string
  state: string
  /** The alias of the peer whose change it is. Empty when rad knows none. */
  alias: string
}

export function inboxFile(home: string): string {
  return join(home, 'node', 'notifications.db')
}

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

export async function readInbox(rad: Rad, rid: string): Promise<InboxRow[]> {
  return parseInbox(await rad.text(['inbox', 'list', '--repo', rid]))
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
  if (numbers.length > 0) await rad.text(['inbox', 'clear', ...numbers])
}
