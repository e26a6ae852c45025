import type { CobKind } from '../model/cobs/cob'
import type { Patch } from '../model/cobs/patch'
import { append } from '../model/grouping'
import { oidPattern, shortId } from '../model/ids'
import { isMoot, newestFirst, type InboxList, type InboxRow } from '../model/network/inbox'
import { parseCob } from './cob-json'
import type { Databases, StoredNotification } from './databases'
import type { Profile } from './profile'
import { typeNames } from './storage/signed-refs'
import { storedRids } from './storage/withheld'

const kinds = new Map<string, InboxRow['kind']>(
  Object.entries(typeNames).map(([kind, type]) => [type, kind as InboxRow['kind']]),
)
const notifiedRef = /^refs\/namespaces\/(\w+)\/refs\/(?:heads\/(.+)|cobs\/([^/]+)\/([0-9a-f]{40}))$/

/** As in rad, a ref that is neither a branch nor an object is not listed. */
function rowOf({ number, ref, unread, isNew, tip, at }: StoredNotification): InboxRow | undefined {
  const [, sender, branch, type = '', id = ''] = notifiedRef.exec(ref) ?? []
  if (sender === undefined) return undefined
  const row = { number, unread, sender, tip: oidPattern.test(tip) ? tip : undefined, arrivedAt: at, alias: '' }
  if (branch === undefined)
    return { ...row, kind: kinds.get(type) ?? 'other', id, name: shortId(id), summary: type, state: '' }
  const state = row.tip === undefined ? 'deleted' : isNew ? 'created' : 'updated'
  return { ...row, kind: 'branch', name: branch, summary: '', state }
}

/** The notifications of every stored repository, with no process. Undefined where the databases cannot be read. */
export async function readInboxDatabase(
  databases: Databases,
  profile: Profile,
): Promise<Map<string, InboxList> | undefined> {
  const [notifications, rids] = await Promise.all([databases.notifications(), storedRids(profile.rad.home)])
  if (!notifications) return undefined
  const stored = new Set(rids)
  const found = notifications.flatMap((notification) => {
    const row = stored.has(notification.rid) && rowOf(notification)
    return row ? { rid: notification.rid, row } : []
  })
  const summariesOf = (kind: CobKind) =>
    databases.cachedSummaries(
      kind,
      [...new Set(found.flatMap(({ row }) => (row.kind === kind && row.id) || []))],
      profile,
    )
  const [patch, issue] = [await summariesOf('patch'), await summariesOf('issue')]
  if (!patch || !issue) return undefined
  const aliases = await databases.announcedAliases([...new Set(found.flatMap(({ row }) => row.sender ?? []))])

  const byRid = new Map<string, InboxRow[]>()
  for (const { rid, row } of found) {
    const cached = row.kind === 'patch' || row.kind === 'issue' ? { patch, issue }[row.kind] : undefined
    const summary = cached?.get(`${rid} ${row.id ?? ''}`)
    // What rad's cache lacks was deleted, or is still on its way.
    if (!cached || summary) append(byRid, rid, { ...row, ...summary, alias: aliases?.get(row.sender ?? '') ?? '' })
  }
  return new Map([...byRid].map(([rid, rows]) => [rid, { rows: rows.sort(newestFirst) }]))
}

function patchesIn(cached: ReadonlyMap<string, string> | undefined): Patch[] {
  return [...(cached ?? [])].flatMap(([id, json]) => {
    try {
      return parseCob('patch', id, json)
    } catch {
      return []
    }
  })
}

/**
 * Adds its patch to each result that must be judged by it: a failure, since the patch may have moved on, and a result
 * from someone who also writes patches, since it may be their own. Finding one looks through all of a repository's.
 */
export async function withTestedPatches(databases: Databases, rid: string, list: InboxList): Promise<InboxList> {
  const authors = new Set(list.rows.flatMap(({ kind, author }) => (kind === 'patch' && author) || []))
  const commits = list.rows.flatMap(({ unread, tested }) =>
    tested?.jobs.runs.some(({ result, node }) => (unread && result === 'failed') || authors.has(node))
      ? tested.commit
      : [],
  )
  if (commits.length === 0) return list
  const patches = patchesIn(await databases.cachedPatchesNaming(rid, [...new Set(commits)]))
  const rows = list.rows.map((row): InboxRow => {
    const { tested } = row
    const patch = tested && patches.find(({ revisions }) => revisions.some(({ head }) => head === tested.commit))
    if (!patch) return row
    const known = { subject: patch.title, authors: [patch.author], isMoot: isMoot(tested.commit, patches) }
    return { ...row, tested: { ...tested, ...known } }
  })
  return { ...list, rows }
}
