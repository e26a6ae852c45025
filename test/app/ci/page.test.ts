// @vitest-environment jsdom
import { expect, onTestFinished, test, vi } from 'vitest'
import { installAdapter } from '../../../sandbox/broker.ts'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { forgetLocalProblems, showLocalProblems } from '../../../src/app/ci/local-problems'
import { patchList } from '../../../src/app/lists/patch-list'
import { problemsPanel } from '../../support/ci'
import { open, project } from '../../support/host'
import { openPage } from '../../support/page'
import { findRow } from '../../support/rows'

// jsdom brings a Uint8Array of its own, of which a Buffer is none.
vi.stubGlobal('Uint8Array', Object.getPrototypeOf(Buffer))

const runsOn = (page) => () => page.part('CI').text()

test('the page offers to trust an unknown node', async () => {
  const { maintainer } = project()
  const [forge, { id, head }] = [new Forge(maintainer), maintainer.openPatch('Own', { own: '' })]
  forge.run(new Author('builder'), head, 'Succeeded')
  forge.flush()
  const host = await open(maintainer)
  await (await openPage(host, id)).click('Trust This CI Node')
  await expect.poll(() => findRow(patchList(host.app).rows(), 'Own').spoken).toMatch(/CI passed$/)
})

test('the page says why there is no CI, and its mendCi button removes the cause', async () => {
  const { maintainer, contributor } = project()
  const own = maintainer.openPatch('Own', { own: '' })
  const theirs = contributor.openPatch('Theirs', { theirs: '' })
  await maintainer.peer.wire()
  maintainer.rad('seed', maintainer.rid, '--scope', 'followed', '--no-fetch')
  const host = await open(maintainer)

  const page = await openPage(host, own.id)
  await page.part('CI').click('Start Node')
  await expect.poll(runsOn(page)).toContain('No seed has your latest changes')
  await (await openPage(host, theirs.id)).part('CI').click('Fetch from All Peers')
  await expect.poll(() => maintainer.rad('inspect', '--policy')).toContain('scope `all`')
})

async function withAdapter(options = {}) {
  const { sandbox, maintainer, contributor } = project({ 'ci.sh': 'true\n' })
  const patch = contributor.openPatch('Break it', { 'ci.sh': 'true\nmissing-tool\n' })
  const named = Object.entries((await installAdapter(sandbox)).settings)
  const settings = Object.fromEntries(named.map(([name, value]) => [name.replace('radicle.', ''), value]))
  const host = await open(maintainer, { settings, ...options })
  return { ...host, ...patch, main: maintainer.git('rev-parse', 'HEAD') }
}

test('runCiLocally tests the default branch with the adapter in the settings, and asks nothing', async () => {
  const { run, main, ui } = await withAdapter()
  await run('runCiLocally', { commit: main })
  await expect
    .poll(() => ui.told)
    .toMatchObject([{ type: 'inform', message: expect.stringMatching(/^Local CI for \w+ passed/) }])
})

test('runCiLocally asks about another’s patch, and shows its failure apart from the network’s result', async () => {
  const host = await withAdapter()
  const panel = problemsPanel()
  const problems = showLocalProblems(host.app, panel.newView)
  onTestFinished(() => problems.dispose())
  const page = await openPage(host, host.id)
  host.ui.answer(true)
  await page.click('Run CI Locally')
  await expect.poll(runsOn(page)).toContain('Local run failed')
  expect(host.ui.asked).toMatchObject([
    {
      text: expect.stringContaining('contributor’s patch “Break it”'),
      detail: expect.stringContaining('not isolated'),
      button: 'Run',
    },
  ])
  expect(patchList(host.app).message()).toContain('No CI has run on these patches')
  await expect.poll(() => page.part('First errors').text()).toMatch(/ci.sh:2.*missing-tool/)
  expect(panel.listed()).toMatchObject([{ line: 2, source: expect.stringMatching(/^Local CI/) }])

  forgetLocalProblems(host.app, (commit) => commit === host.head)
  await expect.poll(page.text).not.toContain('missing-tool')
})

test('runCiLocally runs nothing that was declined, or in a folder that is not trusted', async () => {
  let trusted = true
  const host = await withAdapter({ host: { isTrusted: () => trusted, editorGit: async () => undefined } })
  host.ui.answer(false)
  await expect(host.run('runCiLocally', { commit: host.head })).rejects.toThrow('declined')
  trusted = false
  await expect(host.run('runCiLocally', { commit: host.main })).rejects.toThrow('must be trusted')
  expect(host.localCi.size).toBe(0)
})
