import { parseCommit, type ReadObject } from '../../git/objects'

/** How many of a peer's writes are searched for one that is an entry, and not a push. */
const mostWrites = 10
const chunkBytes = 4096

/** The first line of `refs` that `older` lacks. Both are sorted by name, which puts patches and the like first. */
function firstNewLine(refs: Buffer, older: Buffer): string {
  let at = 0
  const chunk = (bytes: Buffer) => bytes.subarray(at, at + chunkBytes)
  while (at < refs.length && chunk(refs).equals(chunk(older))) at += chunkBytes
  while (at < refs.length && refs[at] === older[at]) at++
  const start = at === 0 ? 0 : refs.lastIndexOf(10, at - 1) + 1
  const line = refs.subarray(start, refs.indexOf(10, start) + 1)
  return older.includes(line) ? '' : line.toString('latin1')
}

/** The author's name on one of a peer's own entries. Signed refs themselves do not carry it. */
export async function aliasOnEntry(read: ReadObject, nid: string, entry: string): Promise<string | undefined> {
  const commit = (await read(entry))?.data
  const author = commit && parseCommit(commit).author
  return author?.email.endsWith(`@${nid}`) ? author.name : undefined
}

/** The alias on the entry that a peer wrote last. `head` is the commit of its signed refs, and `refs` their list. */
export async function latestAlias(
  read: ReadObject,
  nid: string,
  head: string,
  refs: Buffer,
): Promise<string | undefined> {
  for (let [back, newer] = [1, refs]; back <= mostWrites && newer.includes(' refs/cobs/'); back++) {
    const older = (await read(`${head}~${back}:refs`))?.data ?? Buffer.of()
    const entry = /^([0-9a-f]{40}) refs\/cobs\//.exec(firstNewLine(newer, older))?.[1]
    const alias = entry && (await aliasOnEntry(read, nid, entry))
    if (alias) return alias
    newer = older
  }
  return undefined
}
