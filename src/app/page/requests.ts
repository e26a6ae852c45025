import * as vscode from 'vscode'
import { openInBrowser } from '../../editor/browser'
import { execute } from '../../editor/commands'
import { goToSpot } from '../../editor/diffs/source-places'
import { confirm } from '../../editor/notify'
import { findPost } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import type { BoxMethod, Handlers } from '../../protocol/messages'
import { completions, resolveIds } from '../../state/references'
import type { Repository } from '../../state/repository'
import { applyIntent } from '../../writing/intents'
import type { App } from '../app'
import { attachedImage, remoteImage, saveAttachment } from './media'
import type { PageSource } from './source'

export async function openReference(repository: Repository, word: string): Promise<void> {
  const found = (await resolveIds(repository, [word]))[word]
  const { rid } = repository
  if (!found) throw new Failure('not-found', `Nothing in this repository has the id ${word}.`)
  if (found.kind === 'commit') await execute('openCommit', { rid, commit: found.id })
  else await execute(found.kind === 'patch' ? 'viewPatchDetails' : 'viewIssue', { rid, id: found.id })
}

/** Answers what a page asks about its repository. Drafts and the handshake need none, and are the panel's own. */
export function repositoryHandlers(
  app: App,
  repository: Repository,
  source: PageSource,
): Omit<Handlers, 'ready' | 'saveDraft' | 'discardDraft' | 'chooseBase' | BoxMethod> {
  const { owner } = source
  return {
    select: ({ revision }) => source.select?.(revision),
    send: ({ place, shown }) => source.send(place, shown),
    change: async ({ intent }) => {
      const doomed = intent.type === 'delete' && findPost(repository.require(owner), intent.post)
      const what = doomed && doomed.type === 'review' ? 'review and its comments' : 'comment'
      if (
        doomed &&
        !(await confirm(`Delete this ${what}?`, 'Peers who have fetched it keep it in their history.', 'Delete'))
      )
        return
      await applyIntent(app.queue, repository, owner, intent)
    },
    attach: ({ name, base64 }) => app.attachments.add(name, Buffer.from(base64, 'base64')),
    attachedImage: ({ blob }) => attachedImage(app.attachments, repository, blob),
    saveAttachment: ({ blob, name }) => saveAttachment(app.attachments, repository, blob, name),
    remoteImage: ({ url }) => remoteImage(url),
    resolveIds: ({ words }) => resolveIds(repository, words),
    complete: ({ query }) => completions(repository, query, source.commits()),
    openReference: ({ word }) => openReference(repository, word),
    markViewed: ({ path, viewed }) =>
      app.viewed.set(repository.diffs, repository.require({ kind: 'patch', id: owner.id }), path, viewed),
    openUrl: ({ url }) => openInBrowser(url),
    openFile: ({ path }) => source.openFile?.(path),
    openSpot: ({ commit, ...spot }) => goToSpot(repository, commit, spot),
    copy: ({ text }) => vscode.env.clipboard.writeText(text),
    command: async ({ name, ...details }) => {
      await execute(name, { ...owner, ...details })
    },
  }
}
