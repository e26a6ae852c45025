// @vitest-environment jsdom
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { handleUri } from '../../src/app/handlers/links'
import { project, startHost } from '../support/host'
import { openPage } from '../support/page'

/** A window that has just started, with no folder. */
function withNoFolder() {
  const { sandbox, maintainer, contributor } = project()
  const { id } = contributor.openPatch('Count', { 'count.js': 'let n = 1\n' })
  return { sandbox, maintainer, id, rid: maintainer.rid, host: startHost(sandbox, maintainer.peer.env, []) }
}

test('a page that is restored in a window with no folder shows its patch, and takes a review', async () => {
  const { maintainer, rid, id, host } = withNoFolder()
  const page = await openPage(host, { rid, kind: 'patch', id })
  await expect.poll(page.text).toContain('count.js')
  const ref = { rid, kind: 'patch', id }
  host.drafts.save(ref, { type: 'review', revision: id }, { text: 'Looks right', verdict: 'accept' })
  await host.publisher.send(host.workspace.find(rid), ref, { type: 'review', revision: id })
  await expect.poll(page.text).toContain('Looks right')
  expect(maintainer.show(id).revisions[id].reviews[maintainer.peer.nid].verdict).toBe('accept')
})

test('a link that starts the window opens from storage, and a checkout offers a working copy', async () => {
  const { sandbox, maintainer, rid, id, host } = withNoFolder()
  await handleUri(host.app, {
    scheme: 'vscode',
    authority: 'us',
    path: `/${rid}/patches/${id}`,
    query: '',
    fragment: '',
  })
  expect(host.ui.shown).toMatchObject([{ type: 'showPage', what: [{ rid, id }] }])

  const folder = join(sandbox.folder('copies'), 'mine')
  host.ui.answer(true, folder)
  await expect(host.run('checkoutPatch', { rid, id })).rejects.toMatchObject({ code: 'cancelled' })
  expect(host.ui.asked[0].button).toBe('Make Working Copy')
  expect(host.ui.asked[1].value, 'the folder that is suggested').toMatch(/\/sample$/)
  expect(existsSync(join(folder, 'a.txt'))).toBe(true)
  expect(maintainer.git('-C', folder, 'status', '--short', '--branch')).toBe('## main...rad/main')
  expect(host.log.lines.join('\n'), 'the node is left alone').not.toContain('node start')
})
