import * as vscode from 'vscode'
import type { Handler } from '../../app/commands/handler'
import { command } from '../../app/commands/handler'
import { operandOf } from '../../app/commands/operand'
import { commitSource } from '../../app/diffs/sources'
import { openReference } from '../../app/page/requests'
import { pickCob, pickCobOr } from '../../app/pick'
import type { Choice } from '../../app/ui'
import type { EditorApp, Feature } from '../../editor/app'
import { execute } from '../../editor/commands'
import { showSpot } from '../../editor/diffs/navigation'
import { openVersion } from '../../editor/diffs/open'
import type { PatchTabs } from '../../editor/diffs/patch-tabs'
import { mention } from '../../editor/notify'
import type { Pages } from '../../editor/pages/pages'
import { requireCommits } from '../../git/changes'
import { findPost, type CobKind } from '../../model/cobs/cob'
import { describeLocation } from '../../model/cobs/discussion'
import { findRevision } from '../../model/cobs/patch'
import { linkPath, placeIn, type Linked } from '../../model/cobs/permalink'
import { Failure } from '../../model/failure'
import { idsIn, shortId } from '../../model/ids'
import { webLink } from '../../radicle/project'
import type { Repository } from '../../state/repository'
import { InlineComment } from '../review/inline-thread'
import { selectedLines } from './selection'

type Place = Linked & { rid: string }

/** Copies links to lines and comments, and opens them. */
export function linksFeature(app: EditorApp, pages: Pages, patchTabs: PatchTabs): Feature {
  /** No web explorer shows a private repository, and none can be named without a seed. Then it is the editor's link. */
  const copy = async (repository: Repository, place: Linked) => {
    const { rid, profile, project } = repository
    const path = linkPath(place)
    const own = `${vscode.env.uriScheme}://${app.context.extension.id}/${rid}${path}`
    await vscode.env.clipboard.writeText(
      project.value?.allowed ? own : await webLink(profile.rad, rid, path).catch(() => own),
    )
    mention('Copied the link')
  }

  const open = async (place: Place) => {
    const repository = app.workspace.find(place.rid)
    if (!repository)
      throw new Failure('invalid', `It belongs to ${place.rid}, which is not open here. Clone that first.`)
    if (place.type === 'post') {
      const { cob } = await pickCob(app, place.kind, { rid: place.rid, id: place.id })
      pages.open({ type: 'cob', ...repository.refOf(cob) }, { post: place.post })
      if (!findPost(cob, place.post))
        throw new Failure('invalid', 'The comment was deleted, or has not reached this device.')
      return
    }
    const { commit, path, lines } = place
    await requireCommits(repository.storage, [commit])
    const patch = repository.patches.get(place.patch?.id ?? '')
    const revision = patch && findRevision(patch, place.patch?.revision)
    // A link can name any commit, and one from outside the revision must not take its comments.
    const commits = revision ? [revision.base, ...(await repository.diffs.commits(revision)).map(({ id }) => id)] : []
    if (revision && commits.includes(commit)) return showSpot(patchTabs, repository, patch, { revision, spot: place })
    const version = await repository.diffs.version(commit, path)
    if (!version) throw new Failure('invalid', `Commit ${shortId(commit)} has no file ${path}.`)
    await openVersion(commitSource(repository, commit), version, shortId(commit), lines)
  }

  const asChoice = (text: string): Choice<Place> | undefined => {
    const value = placeIn(text)
    const label =
      value?.type === 'lines'
        ? describeLocation(value)
        : `A comment on ${value?.kind ?? ''} ${shortId(value?.id ?? '')}`
    return value && { value, label, icon: value.type === 'lines' ? 'file-code' : 'comment' }
  }
  const goTo = (kind: CobKind): Handler => ({
    what: `open the ${kind}`,
    run: async (argument) => {
      const named = typeof argument === 'string' ? placeIn(argument) : undefined
      const found = named ?? (await pickCobOr(app, kind, operandOf(argument), asChoice))
      if ('cob' in found) pages.open({ type: 'cob', ...found.repository.refOf(found.cob) })
      else await open(found)
    },
  })
  const handleUri = async ({ scheme, authority, path, query, fragment }: vscode.Uri) => {
    const [, rid = '', word = ''] = path.split('/')
    // The editor has decoded each part.
    const link = `${scheme}://${authority}${path.replace(/[%?#\\\s]/g, encodeURIComponent)}?${query}#${fragment}`
    try {
      if (placeIn(link)) await execute('goToPatch', link)
      else if (idsIn(word)[0] === word) await openReference(app, app.workspace.require(rid), word)
    } catch (error) {
      app.ui.report('open the link', error)
    }
  }

  return {
    parts: [vscode.window.registerUriHandler({ handleUri })],
    commands: {
      goToPatch: goTo('patch'),
      viewIssue: goTo('issue'),
      copyPermalink: command('copy the link', async () => {
        const { repository, place } = await selectedLines(app)
        await copy(repository, place)
      }),
      copyCommentLink: {
        what: 'copy the link',
        run: async (argument) => {
          const inline = argument instanceof InlineComment ? argument : undefined
          const {
            kind = 'patch',
            post,
            ...operand
          } = inline ? { ...inline.slot.owner, post: inline.posted?.id } : operandOf(argument)
          if (post === undefined) throw new Failure('invalid', 'Only a comment that has been sent has a link.')
          const { repository, cob } = await pickCob(app, kind, operand)
          await copy(repository, { type: 'post', kind, id: cob.id, post })
        },
      },
    },
  }
}
