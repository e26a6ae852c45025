import { join } from 'node:path'
import type { CobKind } from '../model/cob'
import { tableRows, type Rad } from './rad'

export interface InboxRow {
  /** rad's number for the notification. */
  number: string
  unread: boolean
  kind: CobKind
  shortId: string
}

export function inboxFile(home: string): string {
  return join(home, 'node', 'notifications.db')
}

/** The columns are read from both ends, since the title between them is a peer's and can imitate any of them. */
export function parseInbox(output: string): InboxRow[] {
  // The first row is the repository's name.
  return tableRows(output)
    .slice(1)
    .flatMap((row) => {
      const [, number, dot, shortId] = /^(\d+) +(● +)?([0-9a-f]{7}) /.exec(row) ?? []
      const kinds = [...row.matchAll(/ (patch|issue) {3,}(?:open|draft|archived|merged|closed) {3}/g)]
      const kind = kinds.at(-1)?.[1] as CobKind | undefined
      return number && shortId && kind ? { number, unread: dot !== undefined, kind, shortId } : []
    })
}

export async function readInbox(rad: Rad, rid: string): Promise<InboxRow[]> {
  return parseInbox(await rad.text(['inbox', 'list', '--repo', rid]))
}

/** Showing a notification is rad's only way to mark it read. */
export async function markRead(rad: Rad, number: string): Promise<void> {
  await rad.text(['inbox', 'show', number])
}

export async function clearInbox(rad: Rad, numbers: readonly string[]): Promise<void> {
  if (numbers.length > 0) await rad.text(['inbox', 'clear', ...numbers])
}
