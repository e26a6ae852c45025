import { join } from 'node:path'
import type { CobKind } from '../model/cobs/cob'
import { bareNid } from '../model/ids'
import type { InboxRow } from '../model/network/inbox'
import { statOf } from '../system/files'
import { pace } from '../system/pace'
import type { Scheduler } from '../system/scheduler'
import { inboxFile } from './inbox'

type Row = Record<string, string | number | null>

/** The little that is used of `node:sqlite`, which Node.js 20 lacks. */
interface Sqlite {
  DatabaseSync: new (
    file: string,
    options: { readOnly: true },
  ) => { prepare(sql: string): { all(...values: string[]): Row[] }; close(): void }
}

export interface StoredNotification {
  number: string
  rid: string
  /** With its peer's namespace. */
  ref: string
  unread: boolean
  isNew: boolean
  tip: string
  at: number
}

const tableOf = (kind: CobKind) => (kind === 'patch' ? 'patches' : 'issues')
/** A query holds up the editor while it runs. */
const idsAtOnce = 100
const sqliteBusy = 5
const busyWaitsMs = [20, 50, 100, 200, 400, 800]

export function cacheFile(home: string): string {
  return join(home, 'cobs', 'cache.db')
}

/**
 * Read-only looks into the databases that all repositories of one home share. They tell what is worth asking rad about,
 * with no process. Each gives undefined where it cannot be answered, as in an editor on Node.js 20.
 */
export class Databases {
  /** Counts the times that rad's cache was found to be gone. */
  cacheLosses = 0

  constructor(
    private readonly home: string,
    private readonly scheduler: Scheduler,
  ) {}

  /** Call it before rad is asked, since rad makes a new cache in place of a lost one. */
  async noteIfCacheLost(): Promise<void> {
    if (!(await statOf(cacheFile(this.home)))?.size) this.cacheLosses++
  }

  /** The size in bytes of each patch, or each issue, that rad's cache holds of a repository, by id. */
  async cachedSizes(rid: string, kind: CobKind): Promise<Map<string, number> | undefined> {
    const sql = `select id, octet_length(${kind}) as size from ${tableOf(kind)} where repo = ?`
    const rows = await this.query(cacheFile(this.home), sql, rid)
    return rows && new Map(rows.map(({ id, size }) => [String(id), Number(size)]))
  }

  /** The notifications of every repository. */
  async notifications(): Promise<StoredNotification[] | undefined> {
    const sql = 'select rowid as number, repo, ref, status, old, new, timestamp from "repository-notifications"'
    return (await this.query(inboxFile(this.home), sql))?.map(
      ({ number, repo, ref, status, old, timestamp, ...row }) => ({
        number: String(number),
        rid: String(repo),
        ref: String(ref),
        unread: status === null,
        isNew: old === null,
        tip: String(row['new']),
        at: Number(timestamp),
      }),
    )
  }

  /** What an inbox shows of these patches or issues, by `<rid> <id>`. Those that the cache lacks are left out. */
  async cachedSummaries(kind: CobKind, ids: readonly string[], me: { nid: string; alias: string }) {
    const author = kind === 'patch' ? `'$.author.id'` : `'$.thread.comments."' || id || '".author'`
    const sql = `select repo, id, ${kind} ->> '$.title' as title, ${kind} ->> '$.state.status' as status,
      ${kind} ->> '$.state.reason' as reason, ${kind} ->> (${author}) as author,
      instr(${kind}, ?) or instr(${kind}, ?) as involved
      from ${tableOf(kind)} where id in (select value from json_each(?)) and json_valid(${kind})`
    const found = new Map<string, Pick<InboxRow, 'summary' | 'state' | 'author' | 'involvesMe'>>()
    const pause = pace()
    for (let at = 0; at < ids.length; at += idsAtOnce) {
      const some = JSON.stringify(ids.slice(at, at + idsAtOnce))
      const rows = await this.query(cacheFile(this.home), sql, me.nid, `@${me.alias}`, some)
      if (!rows) return undefined
      for (const { repo, id, title, status, reason, author, involved } of rows) {
        found.set(`${String(repo)} ${String(id)}`, {
          summary: String(title),
          state: reason === 'solved' ? reason : String(status),
          author: bareNid(String(author)),
          involvesMe: involved === 1,
        })
      }
      await pause()
    }
    return found
  }

  /** The cached patches of a repository that name any of these commits, as rad would print them, by id. */
  async cachedPatchesNaming(rid: string, commits: readonly string[]): Promise<Map<string, string> | undefined> {
    const sql = `select id, patch from patches
      where repo = ? and exists (select 1 from json_each(?) where instr(patch, value))`
    const rows = await this.query(cacheFile(this.home), sql, rid, JSON.stringify(commits))
    return rows && new Map(rows.map(({ id, patch }) => [String(id), String(patch)]))
  }

  /** The alias that each of these nodes last announced, for those that the own node has heard from. */
  async announcedAliases(nids: readonly string[]): Promise<Map<string, string> | undefined> {
    const sql = 'select id, alias from nodes where id in (select value from json_each(?))'
    const rows = await this.query(join(this.home, 'node', 'node.db'), sql, JSON.stringify(nids))
    return rows && new Map(rows.map(({ id, alias }) => [String(id), String(alias)]))
  }

  private async query(file: string, sql: string, ...values: string[]): Promise<Row[] | undefined> {
    for (const waitMs of busyWaitsMs) {
      try {
        const { DatabaseSync } = process.getBuiltinModule('node:sqlite') as Sqlite
        const database = new DatabaseSync(file, { readOnly: true })
        try {
          return database.prepare(sql).all(...values)
        } finally {
          database.close()
        }
      } catch (error) {
        if ((error as { errcode?: number }).errcode !== sqliteBusy) break
      }
      await this.scheduler.sleep(waitMs)
    }
    return undefined
  }
}
