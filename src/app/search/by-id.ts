import { postsOf, type CobKind } from '../../model/cobs/cob'
import { describeLocation } from '../../model/cobs/discussion'
import { revisionNumber } from '../../model/cobs/patch'
import { linkIn } from '../../model/cobs/permalink'
import { Failure } from '../../model/failure'
import { objectIdIn, ridIn, shortId } from '../../model/ids'
import { patchesThatBrought } from '../../state/origins'
import { resolveIds } from '../../state/references'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { cobsOf, loadCobs } from '../pick'
import { openCommit } from '../tasks/browsing'
import { linkedRepository, openLink } from '../tasks/links'
import { toPage, toPost, type Destination } from './hits'

export function namesAnId(text: string): boolean {
  return linkIn(text) !== undefined || objectIdIn(text) !== undefined
}

/** Patches and issues, or else their revisions and comments. Either kind is found, whichever was asked for. */
async function byOwnId(app: App, repositories: readonly Repository[], id: string): Promise<Destination[]> {
  const hasIssue = ({ refs }: Repository) => [...refs.objects.issue.keys()].some((one) => one.startsWith(id))
  await loadCobs(repositories.filter(hasIssue), 'issue')
  const all = [...cobsOf(repositories, 'patch'), ...cobsOf(repositories, 'issue')]
  const named = all.filter(({ cob }) => cob.id.startsWith(id))
  if (named.length > 0) return named.map((picked) => toPage(app, picked))
  return all.flatMap((picked) =>
    [...postsOf(picked.cob)].filter(({ post }) => post.id.startsWith(id)).map((found) => toPost(app, picked, found)),
  )
}

const relations = { itself: 'is in', copy: 'was copied from', squash: 'is a squash of', merge: 'merged' }

async function byCommit(app: App, repository: Repository, id: string): Promise<Destination[]> {
  const commit = (await resolveIds(repository, [id]))[id]
  if (commit?.kind !== 'commit') return []
  const origins = await patchesThatBrought(repository, commit.id)
  const firsts = origins.filter(({ patch }, at) => origins.findIndex((other) => other.patch === patch) === at)
  if (firsts.length > 0)
    return firsts.map(({ patch, revision, as }) =>
      toPage(
        app,
        { repository, cob: patch },
        `Commit ${shortId(id)} ${relations[as]} revision ${revisionNumber(patch, revision.id)}`,
      ),
    )
  const label = `No patch brought commit ${shortId(id)}`
  const value = async () => {
    app.ui.inform(`${label}, so the commit is shown by itself.`)
    await openCommit(app, { rid: repository.rid, commit: commit.id })
  }
  return [{ icon: 'git-commit', label, description: 'Open the commit', detail: commit.title, value }]
}

export function whyNotFound(repositories: readonly Repository[], kind: CobKind, id: string): Failure {
  const reasons = repositories.flatMap((repository) => [...repository.store(kind).unreadable.value])
  return new Failure(
    'not-found',
    reasons.find(([unreadable]) => unreadable.startsWith(id))?.[1] ??
      `No ${kind === 'patch' ? 'patch or pushed commit' : 'issue'} here has the id ${shortId(id)}. If it is new, fetch and try again.`,
  )
}

/** Opens the one thing that `text` names, or asks which. */
export async function openById(
  app: App,
  repositories: readonly Repository[],
  kind: CobKind,
  text: string,
): Promise<void> {
  const rid = ridIn(text)
  const among = rid === undefined ? repositories : [await linkedRepository(app, rid)]
  const found = await destinationsOf(app, among, kind, text)
  if (!found[0]) throw whyNotFound(among, kind, objectIdIn(text) ?? text)
  await (found[1] ? await app.ui.choose('Which one do you mean?', found) : found[0].value)()
}

/** What an id or a link leads to. Looking opens no repository, and asks the person nothing. */
export async function destinationsOf(
  app: App,
  repositories: readonly Repository[],
  kind: CobKind,
  text: string,
): Promise<Destination[]> {
  const link = linkIn(text)
  if (link) {
    const value = () => openLink(app, link)
    return link.type === 'lines'
      ? [{ value, icon: 'file-code', label: describeLocation(link) }]
      : [{ value, icon: 'comment', label: `A comment on ${link.kind} ${shortId(link.id)}` }]
  }
  const [id, rid] = [objectIdIn(text), ridIn(text)]
  if (id === undefined) return []
  const among = repositories.filter((repository) => rid === undefined || repository.rid === rid)
  if (rid !== undefined && among.length === 0) {
    const value = () => openById(app, [], kind, text)
    return [{ value, icon: 'link', label: `Open ${shortId(id)} in another repository`, description: rid }]
  }
  await Promise.all([loadCobs(among, 'patch'), loadCobs(among, kind)])
  const own = await byOwnId(app, among, id)
  if (own.length > 0 || kind === 'issue') return own
  return (await Promise.all(among.map((repository) => byCommit(app, repository, id)))).flat()
}
