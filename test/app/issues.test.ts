import { join } from 'node:path'
import { expect, test } from 'vitest'
import { issueFilterHandlers } from '../../src/app/handlers/issues'
import { issueList } from '../../src/app/lists/issue-rows'
import { draftIssueFromCode, offersIssue } from '../../src/app/tasks/issue-from-code'
import { open, project } from '../support/host'
import { runOnRow } from '../support/menus'
import { findRow, outline } from '../support/rows'

const files = { 'a.js': '// TODO: count better\nlet n = 1\n' }

async function withIssues() {
  const { maintainer, contributor } = project(files)
  const solved = contributor.openIssue('It miscounts', 'By one.')
  contributor.act(solved, { type: 'lifecycle', state: { status: 'closed', reason: 'solved' } }, 'issue')
  contributor.openIssue('It is slow', 'Very.')
  const host = await open(maintainer)
  await host.repository.reader.loadIssues()
  return { solved, host, list: issueList(host.app) }
}

test('a closed issue stands in its group, and its row copies its id and reopens it', async () => {
  const { solved, host, list } = await withIssues()
  const row = () => findRow(list.rows(), 'It miscounts')
  expect(outline(list.rows())).toEqual(['It is slow', { Closed: ['It miscounts'] }])
  await runOnRow(host, 'issues', row(), 'copyIssueId')
  expect(host.ui.clipboard).toBe(solved)
  await runOnRow(host, 'issues', row(), 'reopenIssue')
  await expect.poll(() => row().spoken).toContain('It miscounts, open issue')
})

test('filterIssues narrows the list, and clearIssueFilter empties the filter', async () => {
  const { host, list } = await withIssues()
  const { filterIssues, clearIssueFilter } = issueFilterHandlers(list)
  host.ui.answer('is:open')
  await filterIssues.run(undefined)
  expect(outline(list.rows())).toEqual(['It is slow'])
  clearIssueFilter.run(undefined)
  expect(list.rows()).toHaveLength(2)
})

test('createIssue shows the form', async () => {
  const { maintainer } = project(files)
  const host = await open(maintainer)
  await host.run('createIssue')
  expect(host.ui.shown).toEqual([{ type: 'showPage', what: [{ type: 'new-issue', rid: maintainer.rid }] }])
})

test.each([
  { what: 'a TODO with the lines after it', lines: [1], edit: undefined, title: 'count better', at: ':' },
  {
    what: 'a selection of an edited file',
    lines: [2, 2],
    edit: '//\nlet n = 1\n',
    title: '',
    at: ', with local edits:',
  },
])('createIssueFromCode quotes $what', async ({ lines, edit, title, at }) => {
  const { maintainer } = project(files)
  if (edit) maintainer.write({ 'a.js': edit })
  const host = await open(maintainer)
  host.ui.openPlain(join(maintainer.path, 'a.js'), ...lines)
  await draftIssueFromCode(host.app, 'javascript')
  const { content } = host.drafts.get(host.refOf('', 'issue'), { type: 'new' })
  expect(content.title).toBe(title)
  const head = maintainer.git('rev-parse', 'HEAD')
  expect(content.text).toMatch(new RegExp(`a.js:${lines[0]}.* at ${head}${at}.*javascript.*let n = 1`, 's'))
})

test('only a TODO in a Radicle repository is offered as an issue', async () => {
  const { sandbox, maintainer } = project(files)
  const { app } = await open(maintainer)
  const file = join(maintainer.path, 'a.js')
  expect(offersIssue(app, file, '// TODO: count')).toBe(true)
  expect(offersIssue(app, file, 'let n = 1'), 'other code').toBe(false)
  expect(offersIssue(app, join(sandbox.root, 'a.js'), '// TODO: count'), 'a file elsewhere').toBe(false)
})
