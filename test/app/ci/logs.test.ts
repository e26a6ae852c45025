import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { serve, startBroker } from '../../../sandbox/broker.ts'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { twoNodes } from '../../../sandbox/network.ts'
import { CiLogs, placeCursor } from '../../../src/app/ci/logs'
import { pickFailedLog, pickLog } from '../../../src/app/ci/pick-run'
import { findSpot } from '../../../src/app/diffs/source-places'
import { problemsPanel } from '../../support/ci'
import { newSandbox, open, project } from '../../support/host'

function logsOf({ app }) {
  const panel = problemsPanel()
  const logs = new CiLogs(app, panel.newView, () => undefined)
  onTestFinished(() => logs.dispose())
  return { logs, problems: panel.listed, show: ({ repository, run }) => logs.open(repository, run) }
}

function cursorRow(log) {
  let shown
  placeCursor(log, (view, row) => (shown = row))
  return shown
}

async function withRun(answer, result = 'Failed') {
  const { sandbox, maintainer, contributor } = project({ 'src/a.ts': 'one\ntwo\nconst three = 3\n' })
  const { id, head } = contributor.openPatch('Typed', { typed: '' })
  const [forge, url] = [new Forge(maintainer), await serve(sandbox, (request, response) => answer(response))]
  forge.run(new Author('builder'), head, result, { log: url })
  forge.flush()
  const host = await open(maintainer)
  return {
    ...host,
    ...logsOf(host),
    url,
    picked: await (result === 'Failed' ? pickFailedLog : pickLog)(host.app, { id }),
  }
}

test('openCiLogInEditor leads from the real broker’s log to the line that rustc refused', async () => {
  // By its full path, since rustup's stand-in finds no toolchain from a throwaway home.
  const rustc = join(execFileSync('rustc', ['--print', 'sysroot'], { encoding: 'utf8' }).trim(), 'bin', 'rustc')
  const source = (value) => `pub fn days() -> u32 {\n    ${value}\n}\n`
  const { maintainer, contributor } = await twoNodes(newSandbox(), {
    'ci.sh': `seq 200\n'${rustc}' --crate-type lib --emit metadata --color always "$PWD/src/lib.rs"\n`,
    'src/lib.rs': source('7'),
  })
  await startBroker(contributor.peer)
  const { id, head } = contributor.openPatch('Spell it out', { 'src/lib.rs': source('"seven"') })
  contributor.announce()
  const host = await open(maintainer, { settings: { 'ci.trustedNodes': [contributor.peer.nid] } })
  await expect.poll(() => host.repository.ci.of(head).state, { timeout: 60_000 }).toBe('failed')

  const { logs, problems, show } = logsOf(host)
  const log = await show(await pickLog(host.app, { id }))
  expect(logs.textOf(log.key)).toContain('error[E0308]: mismatched types')
  expect(cursorRow(log)).toBe(201)
  const refused = { line: 2, column: 5, endColumn: 12, message: expect.stringContaining('mismatched types') }
  await expect.poll(problems).toMatchObject([{ ...refused, file: { version: { path: 'src/lib.rs' } } }])
  expect([...host.firstErrors.values()]).toMatchObject([[{ path: 'src/lib.rs', line: 2 }]])

  maintainer.git('fetch', maintainer.peer.storage(maintainer.rid), head)
  maintainer.git('switch', '--detach', head)
  await expect.poll(problems).toMatchObject([{ ...refused, file: expect.stringMatching(/src.lib\.rs$/) }])

  contributor.commit('Use a number', { 'src/lib.rs': source('6 + 1') })
  contributor.revise(id)
  contributor.announce()
  await expect.poll(problems, { timeout: 60_000 }).toEqual([])
  expect(host.repository.ci.ofPatch(await host.patch(id)).state).toBe('passed')
})

test('openFailedCiLog puts the cursor at the end of a log that names no error, and only once', async () => {
  const { show, picked } = await withRun((response) => response.end('one\ntwo\nthree\n'))
  const log = await show(picked)
  expect(cursorRow(log)).toBe(2)
  expect(cursorRow(log)).toBeUndefined()
})

test('a log takes its problems along when it closes', async () => {
  const host = await withRun((response) => response.end('src/a.ts(3,7): error TS2322: Wrong\n'))
  const { key } = await host.show(host.picked)
  await expect.poll(host.problems).toMatchObject([{ line: 3, column: 7, endColumn: 12, severity: 'error' }])
  host.logs.close(key)
  expect(host.problems()).toEqual([])
  expect(host.firstErrors.size).toBe(0)
})

test('what a run that passed has printed is no error', async () => {
  const host = await withRun((response) => response.end('src/a.ts(3,7): error TS2322: Wrong\n'), 'Succeeded')
  await host.show(host.picked)
  await expect.poll(host.problems).toMatchObject([{ line: 3, severity: 'warning' }])
})

test('a log behind a sign-in is offered to the browser', async () => {
  const { show, picked, ui, url } = await withRun((response) => response.writeHead(401).end())
  expect(await show(picked)).toBeUndefined()
  expect(ui.told).toMatchObject([{ message: expect.stringContaining('asks you to sign in') }])
  await ui.press('Open in Browser')
  expect(ui.shown).toEqual([{ type: 'openInBrowser', what: [url] }])
})

test('a log that the server refuses is reported', async () => {
  const { show, picked, ui } = await withRun((response) => response.writeHead(500).end())
  expect(await show(picked)).toBeUndefined()
  expect(ui.told).toMatchObject([{ type: 'error', message: expect.stringContaining('status 500') }])
})

test('a place in a checked-out commit follows what has been typed since', async () => {
  const { maintainer } = project({ 'a.txt': 'one\ntwo\n' })
  const { ui, repository, copy } = await open(maintainer)
  const [file, commit] = [join(copy.root, 'a.txt'), maintainer.git('rev-parse', 'HEAD')]
  ui.type(file, 'zero\none\ntwo\n')
  expect(await findSpot(ui, repository, commit, { path: 'a.txt', line: 2 })).toMatchObject({ file, line: 3 })
  await expect(findSpot(ui, repository, commit, { path: '../a.txt', line: 1 })).rejects.toThrow('has no file')
})
