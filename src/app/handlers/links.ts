import { linkIn, type Link } from '../../model/cobs/permalink'
import { failedWith, Failure } from '../../model/failure'
import { idsIn } from '../../model/ids'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { openReference } from '../page/requests'
import { pickCob } from '../pick'
import { linkedRepository, selectedLink, urlOf } from '../tasks/links'

/** `editor` is how a link that opens this extension begins. */
export function copyLinkHandlers(app: App, editor: string): Handlers {
  const copy = async (link: Link) => {
    await app.ui.copy(await urlOf(app, link, editor))
    app.ui.mention('Copied the link')
  }
  return {
    copyPermalink: command('copy the link', async () => copy(await selectedLink(app))),
    copyCommentLink: command('copy the link', async ({ kind = 'patch', post, ...operand }) => {
      if (post === undefined) throw new Failure('invalid', 'Only a comment that has been sent has a link.')
      const { repository, cob } = await pickCob(app, kind, operand)
      await copy({ rid: repository.rid, type: 'post', kind, id: cob.id, post })
    }),
  }
}

type UriParts = Record<'scheme' | 'authority' | 'path' | 'query' | 'fragment', string>

/** Opens a link that was followed to the editor, which has decoded each of its parts. */
export async function handleUri(app: App, { scheme, authority, path, query, fragment }: UriParts): Promise<void> {
  const [, rid = '', word = '', next = ''] = path.split('/')
  const id = ['patches', 'issues', 'commits'].includes(word) ? next : word
  const url = `${scheme}://${authority}${path.replace(/[%?#\\\s]/g, encodeURIComponent)}?${query}#${fragment}`
  try {
    if (linkIn(url)) await app.ui.execute('goToPatch', url)
    else if (idsIn(id)[0] === id) await openReference(app, await linkedRepository(app, rid), id)
    else throw new Failure('invalid', 'It names no patch, issue, comment or line.')
  } catch (error) {
    if (!failedWith(error, 'cancelled')) app.ui.report('open the link', error)
  }
}
