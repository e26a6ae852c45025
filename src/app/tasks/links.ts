import { requireCommits } from '../../git/changes'
import { findPost } from '../../model/cobs/cob'
import { findRevision } from '../../model/cobs/patch'
import { linkPath, type Link } from '../../model/cobs/permalink'
import { Failure } from '../../model/failure'
import { ridPattern, shortId } from '../../model/ids'
import { webLink } from '../../radicle/project'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { commitSource } from '../diffs/sources'
import { pickCob } from '../pick'
import { committedRange, requireSelection } from '../review/patch-file'
import { openInRevision } from './threads'

/** The selection in front, as lines of a commit that peers have. */
export async function selectedLink(app: App): Promise<Link> {
  const { file, lines: shown } = requireSelection(app, 'Select lines in one of a patch’s files first.')
  const { repository, patch, revision, commit, path } = file
  const lines = await committedRange(app, file, shown)
  return { rid: repository.rid, type: 'lines', commit, path, lines, patch: { id: patch.id, revision: revision.id } }
}

/** No web explorer shows a private repository, and none can be named without a seed. Then it begins with `editor`. */
export async function urlOf({ workspace }: App, link: Link, editor: string): Promise<string> {
  const { rid, profile, project } = workspace.require(link.rid)
  const path = linkPath(link)
  const own = `${editor}/${rid}${path}`
  return project.value?.allowed ? own : webLink(profile.rad, rid, path).catch(() => own)
}

/** The repository that a link names, from storage if it has no working copy here. If storage lacks it, offers a clone. */
export async function linkedRepository({ workspace, installation, ui }: App, rid: string): Promise<Repository> {
  try {
    return await workspace.read(rid)
  } catch (error) {
    if (!installation.profile || !ridPattern.test(rid) || workspace.isStored(rid)) throw error
    const absent = `The link leads to the repository ${rid}, which is not on this device.`
    ui.warn(`${absent} Clone it, and then open the link again.`, {
      'Clone Repository…': () => ui.execute('clone', { rid }),
    })
    throw new Failure('cancelled', absent)
  }
}

export async function openLink(app: App, link: Link): Promise<void> {
  const { rid } = link
  const repository = await linkedRepository(app, rid)
  if (link.type === 'post') {
    const { cob } = await pickCob(app, link.kind, { rid, id: link.id })
    app.ui.showPage({ type: 'cob', ...repository.refOf(cob) }, { post: link.post })
    if (!findPost(cob, link.post))
      throw new Failure('invalid', 'The comment was deleted, or has not reached this device yet.')
    return
  }
  const { commit, path, lines } = link
  await requireCommits(repository.storage, [commit])
  const patch = repository.patches.get(link.patch?.id ?? '')
  const revision = patch && findRevision(patch, link.patch?.revision)
  // A link can name any commit, and one from outside the revision must not take its comments.
  const commits = revision ? [revision.base, ...(await repository.diffs.commits(revision)).map(({ id }) => id)] : []
  if (revision && commits.includes(commit)) return openInRevision(app, { rid, id: patch.id }, revision, link)
  const version = await repository.diffs.version(commit, path)
  if (!version) throw new Failure('invalid', `Commit ${shortId(commit)} has no file ${path}.`)
  await app.ui.showVersion(commitSource(repository, commit), version, shortId(commit), lines)
}
