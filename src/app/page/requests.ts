import { findPost } from '../../model/cobs/cob'
import { Failure } from '../../model/failure'
import type { BoxMethod } from '../../protocol/box'
import type { ComposeMethod } from '../../protocol/compose'
import type { Handlers } from '../../protocol/messages'
import { completions, resolveIds } from '../../state/references'
import type { Repository } from '../../state/repository'
import { applyIntent } from '../../writing/intents'
import type { App } from '../app'
import { peopleToMention } from '../review/people-to-mention'
import { attachedImage, remoteImage, saveAttachment } from './media'
import type { PageSource } from './source'

export async function openReference({ ui }: App, repository: Repository, word: string): Promise<void> {
  const found = (await resolveIds(repository, [word]))[word]
  const { rid } = repository
  if (!found) throw new Failure('not-found', `Nothing in this repository has the id ${word}.`)
  if (found.kind === 'commit') await ui.execute('openCommit', { rid, commit: found.id })
  else await ui.execute(found.kind === 'patch' ? 'viewPatchDetails' : 'viewIssue', { rid, id: found.id })
}

/** Answers what a page asks about its repository. Drafts and the handshake need none, and are the session's own. */
export function repositoryHandlers(
  app: App,
  repository: Repository,
  source: PageSource,
): Omit<Handlers, 'ready' | 'saveDraft' | 'discardDraft' | ComposeMethod | BoxMethod> {
  const [{ ui }, { owner }] = [app, source]
  return {
    select: ({ revision }) => source.select?.(revision),
    retry: () => source.readings?.retry(),
    send: ({ place, shown }) => source.send(place, shown),
    change: async ({ intent }) => {
      const doomed = intent.type === 'delete' && findPost(repository.require(owner), intent.post)
      const what = doomed && doomed.type === 'review' ? 'review and its comments' : 'comment'
      if (
        doomed &&
        !(await ui.confirm(`Delete this ${what}?`, 'Peers who have fetched it keep it in their history.', 'Delete'))
      )
        return
      await applyIntent(app.queue, repository, owner, intent)
    },
    attach: ({ name, base64 }) => app.attachments.add(name, Buffer.from(base64, 'base64')),
    attachedImage: ({ blob }) => attachedImage(app.attachments, repository, blob),
    saveAttachment: ({ blob, name }) => saveAttachment(app, repository, blob, name),
    remoteImage: ({ url }) => remoteImage(url),
    resolveIds: ({ words }) => resolveIds(repository, words),
    complete: ({ query }) => completions(repository, query, source.commits()),
    completePerson: ({ typed }) => peopleToMention(repository, owner, typed),
    openReference: ({ word }) => openReference(app, repository, word),
    markViewed: ({ path, viewed }) =>
      app.viewed.set(repository.diffs, repository.require({ kind: 'patch', id: owner.id }), path, viewed),
    openUrl: ({ url }) => ui.openInBrowser(url),
    openFile: ({ path }) => source.openFile?.(path),
    openSpot: ({ commit, ...spot }) => ui.showSpot(repository, commit, spot),
    copy: ({ text }) => ui.copy(text),
    command: async ({ name, ...details }) => {
      // This one is about a comment's author, and must not take the page's patch for what is to be deleted.
      await ui.execute(
        name,
        name === 'deleteAndBlock' ? { rid: owner.rid, nid: details.nid } : { ...owner, ...details },
      )
    },
  }
}
