import { Git } from '../../git/git'
import { Failure, messageOf } from '../../model/failure'
import { didOf, shortNid } from '../../model/ids'
import { nameOf } from '../../model/network/people'
import { listOf, truncate } from '../../model/text'
import { refuse } from '../../model/validation'
import { storageDir } from '../../radicle/profile'
import { neededAmong, readDelegates, storedRids } from '../../radicle/storage/withheld'
import { sync } from '../../radicle/sync'
import { onChange, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { changePolicy } from './node'

export function peerName({ workspace }: App, nid: string): string {
  return workspace.all.value.map(({ people }) => people.names.value[nid]).find(Boolean) ?? shortNid(nid)
}

/** What a block costs where the peer is a delegate. A block holds in every stored repository, open or not. */
export async function delegateWarning(app: App, nid: string): Promise<string | undefined> {
  const { rad } = app.installation.requireProfile()
  const blocked = app.workspace.node.value?.peers.value?.flatMap((peer) => (peer.blocked ? peer.nid : [])) ?? []
  const [names, stalled]: [string[], string[]] = [[], []]
  for (const rid of await storedRids(rad.home)) {
    const storage = Git.bare(rad.runner, storageDir(rad.home, rid))
    const found = await readDelegates(storage).catch(() => undefined)
    if (!found?.delegates.includes(nid)) continue
    const name = truncate(found.project?.name ?? rid, 60)
    names.push(name)
    if ((await neededAmong(storage, [nid, ...blocked])).length > 0) stalled.push(name)
  }
  if (names.length === 0) return undefined
  const effect =
    stalled.length > 0
      ? `Too few delegates would be left in ${listOf(stalled)}, so your node would stop fetching anyone’s work there.`
      : 'Their merges, reviews and votes would stop arriving, so what you see can fall behind.'
  return `${peerName(app, nid)} is a delegate of ${listOf(names)}. ${effect}`
}

/** Asks first where the peer is a delegate, and always if it `asks`. */
export async function blockPeer(app: App, nid: string, { asks = false } = {}): Promise<void> {
  refuse(
    nid === app.installation.requireProfile().nid ? 'That is your own DID, and you cannot block yourself.' : undefined,
  )
  const effect =
    'Your node stops fetching their work, in every repository. What they have posted is folded, and not deleted.'
  const warning = (await delegateWarning(app, nid)) ?? (asks && effect)
  const name = nameOf(await app.workspace.namesOf([nid]), nid)
  if (warning && !(await app.ui.confirm(`Block ${name}?`, `${warning}\n\n${didOf(nid)}`, 'Block')))
    throw new Failure('cancelled', 'The question was dismissed.')
  await changePolicy(app, nid, 'block')
}

/** Lifts a block and fetches what it kept out. Gives whether all of that is here now. */
export async function unblockPeer(app: App, nid: string): Promise<boolean> {
  await changePolicy(app, nid, 'unblock')
  const { rad } = app.installation.requireProfile()
  const guard = app.workspace.node.value?.guard
  if (!guard) return true
  for (const rid of await guard.lacking(nid)) {
    await app.ui.cancellable(`Fetching the work of ${peerName(app, nid)}`, async (signal) => {
      await sync(rad, rid, 'fetch', { signal }).catch((error: unknown) => {
        if (signal.aborted) throw error
        app.log.warn(`Could not fetch ${rid}: ${messageOf(error)}`)
      })
    })
    await guard.check(rid)
  }
  return (await guard.lacking(nid)).length === 0
}

export function describeDamage(app: App, rid: string, nid: string): string {
  const name = app.workspace.find(rid)?.name ?? rid
  return `Nobody can clone or fetch ${name} from your node, because blocking ${peerName(app, nid)} kept out work that they need. Unblocking and fetching repairs it.`
}

/** Says once for each repository that a block has made it unfetchable, and offers the repair. */
export function damageNotices(app: App): Disposable {
  const damage = () =>
    [...(app.workspace.node.value?.guard.unfetchable ?? [])].flatMap(([rid, nids]) =>
      nids.map((nid) => `${rid} ${nid}`),
    )
  let told: string[] = []
  return onChange(
    () => damage().join(),
    () => {
      for (const [rid = '', nid = ''] of damage()
        .filter((key) => !told.includes(key))
        .map((key) => key.split(' ')))
        app.ui.warn(describeDamage(app, rid, nid), { 'Unblock and Fetch': () => app.ui.execute('unblock', { nid }) })
      told = damage()
    },
  )
}
