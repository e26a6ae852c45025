import { expect, test } from 'vitest'
import { open, project } from '../support/host'

const titles = (store) => store.all.value.map(({ title }) => title).sort()
const rebuilds = ({ log }) => log.lines.filter((line) => /rad (issue|patch) cache/.test(line))

async function withIssues(checkout) {
  const host = await open(checkout)
  await host.repository.reader.loadIssues()
  return { ...host, issues: host.repository.issues }
}

test('nine closed issues, one of them closed twice over, rebuild nothing on opening or on Refresh', async () => {
  const { maintainer, contributor } = project()
  const ids = Array.from({ length: 9 }, (_, index) => maintainer.openIssue(`Issue ${index}`, 'Sample data.'))
  const setState = (by, id, state) => by.act(id, { type: 'lifecycle', state }, 'issue')
  for (const id of ids) setState(maintainer, id, { status: 'closed', reason: 'other' })
  const reopened = contributor.openIssue('Reopened', 'Sample data.')
  setState(contributor, reopened, { status: 'closed', reason: 'solved' })
  setState(maintainer, reopened, { status: 'open' })
  maintainer.act(reopened, { type: 'comment', replyTo: reopened, body: 'Not solved' }, 'issue')
  const host = await withIssues(maintainer)
  await host.repository.refreshAll()
  expect(titles(host.issues)).toHaveLength(10)
  expect(rebuilds(host)).toEqual([])
})

test('only the issue whose closing the cache lacks is rebuilt', async () => {
  const { maintainer, contributor } = project()
  const [closed] = ['Closed', 'Open'].map((title) => contributor.openIssue(title, 'Sample data.'))
  maintainer.rad('issue', 'cache')
  contributor.rad('issue', 'state', closed, '--closed', '--no-announce')
  const host = await withIssues(maintainer)
  expect(host.issues.get(closed).status).toBe('closed')
  expect(rebuilds(host)).toEqual([expect.stringContaining(closed)])
})

test('patches that the cache lacks, or holds an old state of, are rebuilt', async () => {
  const { maintainer, contributor } = project()
  const ids = Array.from({ length: 12 }, (_, index) => contributor.openPatch(`Patch ${index}`, { file: `${index}` }).id)
  maintainer.show(ids[0])
  contributor.comment(ids[0], 'Not in the cache')
  const { patches } = (await open(maintainer)).repository
  expect(titles(patches)).toHaveLength(12)
  expect(patches.get(ids[0]).revisions[0].comments[0].body).toBe('Not in the cache')
})
