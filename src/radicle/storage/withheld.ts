import { readdir, rm } from 'node:fs/promises'
import { join } from 'node:path'
import * as v from 'valibot'
import type { Git } from '../../git/git'
import { bareNid, nidPattern, ridPattern } from '../../model/ids'
import { replaceFile, textOf } from '../../system/files'
import { refName } from './signed-refs'

// When a blocked peer's work is announced, the node takes their new signed refs without what those list. Whoever then
// fetches from the node asks for objects that it lacks, and the whole fetch fails. The node serves with `git
// upload-pack`, which obeys the stored repository's own settings, so hiding the peer's refs there keeps fetches working.

/** Included by the stored repository's settings. */
const fileName = 'withheld-peers.v1'

export interface Withheld {
  /** Peers whose refs are not offered to other nodes. */
  hidden: readonly string[]
  /** Delegates whose refs would be hidden too, if others could fetch the repository without them. */
  needed: readonly string[]
}

export async function storedRids(home: string): Promise<string[]> {
  const names = await readdir(join(home, 'storage')).catch(() => [])
  return names.map((name) => `rad:${name}`).filter((rid) => ridPattern.test(rid))
}

export async function readWithheld({ dir }: Git): Promise<Withheld> {
  const text = (await textOf(join(dir, fileName))) ?? ''
  const nids = (line: RegExp) =>
    [...text.matchAll(line)].map(([, nid = '']) => nid).filter((nid) => nidPattern.test(nid))
  return { hidden: nids(/^\thideRefs = refs\/namespaces\/(\w+)$/gm), needed: nids(/^# needed (\w+)$/gm) }
}

export async function writeWithheld(storage: Git, { hidden, needed }: Withheld): Promise<void> {
  const file = join(storage.dir, fileName)
  // git and Radicle pass over an included file that is missing.
  if (hidden.length + needed.length === 0) return rm(file, { force: true })
  if (!(await textOf(join(storage.dir, 'config')))?.includes(`path = ${fileName}`))
    await storage.text(['config', '--local', '--add', 'include.path', fileName])
  const lines = [
    '# Radicle Patches keeps this file, so that others can fetch this repository while these peers are blocked.',
    ...needed.map((nid) => `# needed ${nid}`),
    '[uploadpack]',
    // `git fetch rad` asks for the head of every open patch, hidden or not. The node allows that much already.
    '\tallowAnySHA1InWant = true',
    ...hidden.map((nid) => `\thideRefs = refs/namespaces/${nid}`),
  ]
  await replaceFile(file, `${lines.join('\n')}\n`)
}

/** Whether storage has all that a peer's signed refs list. It does when it has nothing of the peer's. */
export async function isWhole(storage: Git, nid: string): Promise<boolean> {
  const prefix = `refs/namespaces/${nid}/`
  const listing = await storage.lines(['for-each-ref', '--format=%(objectname) %(refname)', prefix])
  const held = new Set(listing.map((line) => line.replace(prefix, '')))
  const signed = [...held].find((line) => line.endsWith(' refs/rad/sigrefs'))?.slice(0, 40)
  if (signed === undefined) return true
  const listed = await storage.lines(['cat-file', 'blob', `${signed}:refs`])
  return listed.every((line) => held.has(line) || line.startsWith(' refs/rad/', 40))
}

const governanceSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    delegates: v.array(v.pipe(v.string(), v.transform(bareNid))),
    threshold: v.number(),
    payload: v.object({ 'xyz.radicle.project': v.optional(v.object({ name: v.string(), defaultBranch: v.string() })) }),
  }),
)

/** Who runs a stored repository, whether or not it is open. */
export async function readDelegates(storage: Git) {
  const document = await storage.text(['cat-file', 'blob', 'refs/rad/id:embeds/radicle.json'])
  const { delegates, threshold, payload } = v.parse(governanceSchema, document)
  return { delegates, threshold, project: payload['xyz.radicle.project'] }
}

/**
 * The delegates among `nids`, if too few others have published the default branch. Other nodes then refuse the
 * repository without them, and a node that blocks them takes in nothing of it from anyone.
 */
export async function neededAmong(storage: Git, nids: readonly string[]): Promise<string[]> {
  const { delegates, threshold, project } = await readDelegates(storage)
  const among = delegates.filter((nid) => nids.includes(nid))
  if (among.length === 0 || !project) return among
  const others = delegates.filter((nid) => !among.includes(nid))
  const heads = await Promise.all(others.map((nid) => storage.commitOf(refName(nid, 'branch', project.defaultBranch))))
  return heads.filter(Boolean).length >= threshold ? [] : among
}
