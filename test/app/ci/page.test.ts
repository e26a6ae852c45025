// @vitest-environment jsdom
import { expect, onTestFinished, test, vi } from 'vitest'
import { installAdapter } from '../../../sandbox/broker.ts'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { LocalProblems } from '../../../src/app/ci/local-problems'
import { patchList } from '../../../src/app/lists/patch-list'
import { prepareLocalRun, runLocally } from '../../../src/app/tasks/local-ci'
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
  const panel = problemsPanel()
  const problems = new LocalProblems(host.app, panel.newView)
  onTestFinished(() => problems.dispose())
  const terminal = { show: () => undefined, signal: new AbortController().signal, showProblems: panel.listed }
  const runOn = async (commit) =>
    runLocally(host.app, await prepareLocalRun(host.app, { rid: maintainer.rid, commit }), problems, terminal)
  return { ...host, ...patch, runOn, problems, main: maintainer.git('rev-parse', 'HEAD') }
}

test('runCiLocally tests the default branch with no question', async () => {
  const { runOn, main, ui } = await withAdapter()
  expect(await runOn(main)).toBe(0)
  expect(ui.told).toMatchObject([{ type: 'inform', message: expect.stringMatching(/^Local CI for \w+ passed/) }])
})

test('runCiLocally asks about another’s patch, and shows its failure apart from the network’s result', async () => {
  const host = await withAdapter()
  const page = await openPage(host, host.id)
  await page.click('Run CI Locally')
  await expect.poll(() => host.ui.shown).toMatchObject([{ what: ['runCiLocally', { commit: host.head }] }])
  host.ui.answer(true)
  expect(await host.runOn(host.head)).toBe(1)
  expect(host.ui.asked[0].text).toContain('contributor’s patch “Break it”')
  await expect.poll(runsOn(page)).toContain('Local run failed')
  expect(patchList(host.app).message()).toContain('No CI has run on these patches')
  await expect.poll(() => page.part('First errors').text()).toMatch(/ci.sh:2.*missing-tool/)
  expect(host.ui.press('Show Problems')).toMatchObject([{ line: 2, source: expect.stringMatching(/^Local CI/) }])

  host.problems.forgetWhere((commit) => commit === host.head)
  await expect.poll(page.text).not.toContain('missing-tool')
})

test('runCiLocally runs nothing that was declined, or in a folder that is not trusted', async () => {
  let trusted = true
  const host = await withAdapter({ host: { isTrusted: () => trusted, editorGit: async () => undefined } })
  host.ui.answer(false)
  await expect(host.runOn(host.head)).rejects.toThrow('declined')
  trusted = false
  await expect(host.runOn(host.main)).rejects.toThrow('must be trusted')
  expect(host.localCi.size).toBe(0)
})
