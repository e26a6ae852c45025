import { join } from 'node:path'
import type { CobKind } from '../model/cobs/cob'
import { statOf } from '../system/files'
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
    const table = kind === 'patch' ? 'patches' : 'issues'
    const sql = `select id, octet_length(${kind}) as size from ${table} where repo = ?`
    const rows = await this.query(cacheFile(this.home), sql, rid)
    return rows && new Map(rows.map(({ id, size }) => [String(id), Number(size)]))
  }

  /** A text that changes whenever a repository's notifications do. */
  async inboxStamp(rid: string): Promise<string | undefined> {
    const sql = 'select rowid, status, new, timestamp from "repository-notifications" where repo = ? order by rowid'
    const rows = await this.query(inboxFile(this.home), sql, rid)
    return rows && JSON.stringify(rows)
  }

  /** The alias that each of these nodes last announced, for those that the own node has heard from. */
  async announcedAliases(nids: readonly string[]): Promise<Map<string, string> | undefined> {
    const sql = 'select id, alias from nodes where id in (select value from json_each(?))'
    const rows = await this.query(join(this.home, 'node', 'node.db'), sql, JSON.stringify(nids))
    return rows && new Map(rows.map(({ id, alias }) => [String(id), String(alias)]))
  }

  private async query(file: string, sql: string, value: string): Promise<Row[] | undefined> {
    for (const waitMs of busyWaitsMs) {
      try {
        const { DatabaseSync } = process.getBuiltinModule('node:sqlite') as Sqlite
        const database = new DatabaseSync(file, { readOnly: true })
        try {
          return database.prepare(sql).all(value)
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
