import { expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { copyLinkHandlers, handleUri } from '../../../src/app/handlers/links'
import { open, project } from '../../support/host'
import { lastShown } from '../../support/reviewing'

async function withPatch() {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'b?.txt': numbered(5, 'b') })
  const host = await open(maintainer)
  const copy = async (name, operand?) => {
    await copyLinkHandlers(host.app, 'vscode://our.extension')[name].run(operand)
    return host.ui.clipboard
  }
  return { maintainer, id, head, host, copy }
}

test('a permalink to lines opens them again', async () => {
  const { id, host, copy } = await withPatch()
  await expect(copy('copyPermalink')).rejects.toThrow('Select lines')
  await host.run('openFileDiff', { id, path: 'b?.txt' })
  host.ui.select('new', 3, 4)
  const link = await copy('copyPermalink')
  expect(link).toMatch(/\/tree\/[0-9a-f]{40}\/b%3F.txt\?.*to=4#L3$/)
  host.ui.answer({ typed: link })
  await host.run('goToPatch')
  expect(lastShown(host)).toEqual({
    title: expect.stringMatching(/revision 1$/),
    path: 'b?.txt',
    lines: { first: 3, last: 4 },
  })
})

test('a link to a comment opens the page at it, and says so if the comment is not there', async () => {
  const { maintainer, id, host, copy } = await withPatch()
  const post = maintainer.comment(id, 'The point')
  await host.patch(id)
  await expect(copy('copyCommentLink', { id })).rejects.toThrow('Only a comment that has been sent')
  const link = await copy('copyCommentLink', { id, post })
  await host.run('goToPatch', link)
  expect(host.ui.shown).toMatchObject([{ type: 'showPage', what: [{ kind: 'patch', id }, { post }] }])
  await expect(host.run('goToPatch', link.replace(post, '1'.repeat(40)))).rejects.toThrow('The comment was deleted')
})

test('a link that is followed to the editor opens its lines, or says that its repository is not on this device', async () => {
  const { maintainer, head, host } = await withPatch()
  const follow = (rid) =>
    handleUri(host.app, {
      scheme: 'vscode',
      authority: 'our.extension',
      path: `/${rid}/tree/${head}/b?.txt`,
      query: '',
      fragment: 'L2',
    })
  await follow(maintainer.rid)
  expect(lastShown(host)).toMatchObject({ title: head.slice(0, 7), path: 'b?.txt', lines: { first: 2, last: 2 } })
  await follow('rad:z3gqcJUoA1n9HaHKufZs5FCSGazv5')
  expect(host.ui.told.at(-1).message).toContain('which is not on this device')
})

test('viewIssue opens an issue’s page by its id', async () => {
  const { maintainer, host } = await withPatch()
  const id = maintainer.openIssue('Broken', 'Very')
  await host.run('viewIssue', id)
  expect(host.ui.shown).toMatchObject([{ type: 'showPage', what: [{ kind: 'issue', id }] }])
})
