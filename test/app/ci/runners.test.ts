import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { until } from '../../../sandbox/until.ts'
import { testCommit } from '../../../src/app/ci/test-commit'
import { confirmRun } from '../../../src/app/ci/test-consent'
import { knownRunner } from '../../../src/app/ci/test-runner'
import { localLog } from '../../../src/app/tasks/local-ci'
import { standIn } from '../../../src/compare/scratch'
import { open, project } from '../../support/host'

const files = {
  '.gitignore': 'built\n',
  '.radicle/native.yaml': 'shell: sh check.sh\n',
  Makefile: 'test:\n\tsh check.sh\n',
  'check.sh': '[ -e broken ] || exit 0\necho "$PWD/src/a.c:2:1: error: wrong"\nexit 1\n',
  'src/a.c': 'one\ntwo\n',
}
const failing = { broken: '' }
const adapter = { kind: 'adapter' }

async function setUp(options = {}) {
  const peers = project(files)
  const host = await open(peers.maintainer, options)
  const main = peers.maintainer.git('rev-parse', 'HEAD')
  const testWith = (runner, commit = main, signal = new AbortController().signal) =>
    testCommit(host.app, host.repository, commit, runner, signal)
  const testBy = (command, ...rest) => testWith({ kind: 'command', command }, ...rest)
  return { ...peers, ...host, main, testWith, testBy }
}

test('runCiLocally asks once for the command, tests a branch that is not pushed, and publishes nothing', async () => {
  const { maintainer, run, ui, settings, repository, app } = await setUp()
  const objects = () => maintainer.storageGit('cat-file', '--batch-all-objects', '--batch-check')
  const before = objects()
  const commit = maintainer.commit('Break it', failing)
  ui.answer({ typed: 'sh check.sh' })
  await run('runCiLocally', { commit })
  await expect.poll(() => ui.told.at(-1)?.message).toMatch(/failed at src\/a.c:2: wrong/)
  expect(ui.asked[0].choices.map(({ label }) => label)).toEqual([
    'The script in .radicle/native.yaml',
    'make test',
    'radicle-native-ci',
    'The repository’s CI node',
  ])
  await ui.press('Go to Error')
  expect(ui.shown.at(-1).what.slice(1)).toMatchObject([commit, { path: 'src/a.c', line: 2 }])
  expect((await localLog(app, repository, commit)).text, 'what openLocalCiLog shows').toContain('error: wrong')
  expect(await knownRunner(app, repository)).toEqual({ kind: 'command', command: 'sh check.sh' })
  expect(settings.get('ci.testCommand'), 'the setting, which other repositories share').toBe('')
  await expect(run('publishCiResult', { commit })).rejects.toThrow('is not published')
  expect(objects(), 'storage').toBe(before)

  ui.answer('The repository’s CI node')
  await run('chooseTestRunner')
  ui.answer('The repository’s CI node', false)
  await run('runCiLocally', { commit })
  await expect.poll(() => ui.asked.at(-1).button, { message: 'what the CI node needs first' }).toBe('New Patch…')
})

test('the worktree keeps what is ignored and unchanged, and nothing else of the run before', async () => {
  const { maintainer, testBy } = await setUp()
  const mess = 'touch built stray .git/index.lock; echo x >> src/a.c; rm check.sh; echo "[core" > .git/config'
  expect(await testBy(`${mess}; ls -i Makefile > built`)).toEqual({ state: 'passed' })
  const next = maintainer.commit('Add', { added: '' })
  const isClean = `[ -z "$(git status --porcelain)" ] && [ $(git rev-parse HEAD) = ${next} ] && [ -e added ]`
  expect(await testBy(`${isClean} && [ "$(ls -i Makefile)" = "$(cat built)" ]`, next)).toEqual({ state: 'passed' })
})

test('tested code gets no key, passphrase, agent or flag of the editor', async () => {
  const env = { SSH_AUTH_SOCK: '/no/agent', ELECTRON_RUN_AS_NODE: '1', VSCODE_GIT_IPC_HANDLE: '/no/editor' }
  const { testBy, ui, runner } = await setUp({ env })
  Object.assign(runner.env, { RAD_PASSPHRASE: 'secret' })
  await testBy('env; ls "$RAD_HOME/keys"')
  expect(ui.printed).not.toMatch(/SSH_AUTH_SOCK|ELECTRON_RUN_AS_NODE|VSCODE_|RAD_PASSPHRASE/)
  expect(ui.printed.match(/^radicle.*/gm), 'the keys').toEqual(['radicle.pub'])
})

test('only a command that ran to its end has a verdict', async () => {
  const { testBy, testWith } = await setUp()
  const notRun = (words) => ({ state: 'not-run', reason: expect.stringContaining(words) })
  expect(await testBy('no-such-tool test')).toEqual(notRun('no-such-tool'))
  expect(await testBy('echo "open')).toEqual(notRun('could not start'))
  expect(await testBy('sh -c "kill -9 \\$\\$"')).toEqual(notRun('killed'))
  expect(await testWith(adapter, 'f'.repeat(40))).toEqual(notRun('not on this machine'))
  expect((await testBy('sh -c "kill -SEGV \\$\\$"')).state, 'a crash').toBe('failed')
  expect((await testBy('sleep 600 & true')).state, 'with a child left running').toBe('passed')
})

test('a test streams, makes the next one wait, and can be cancelled or stopped', async () => {
  const { testBy, main, ui } = await setUp()
  const cancel = new AbortController()
  const first = testBy('echo first $((1 + 1)); sleep 600', main, cancel.signal)
  await until('its output', () => ui.printed.includes('first 2'))
  const second = testBy('echo second $((1 + 1)); sleep 600')
  await until('the wait', () => ui.printed.includes('Waiting for another test'))
  cancel.abort()
  await expect(first).rejects.toMatchObject({ code: 'cancelled' })
  await until('its turn', () => ui.printed.includes('second 2'))
  ui.stopTask()
  expect(await second).toEqual({ state: 'not-run', reason: 'It was stopped before it ended.' })
})

test('the question names whose code it is, also once that is cherry-picked', async () => {
  const { maintainer, contributor, app, repository, ui, patch } = await setUp()
  const theirs = contributor.openPatch('Theirs', { theirs: '' })
  await patch(theirs.id)
  const own = maintainer.commit('Own', { own: '' })
  maintainer.git('fetch', contributor.path, 'HEAD')
  maintainer.git('cherry-pick', 'FETCH_HEAD')
  maintainer.git('commit', '--amend', '--no-edit', '--author=Carol <carol@example.com>')
  ui.answer(true)
  await confirmRun(app, repository, [own], adapter)
  await confirmRun(app, repository, [theirs.head, maintainer.git('rev-parse', 'HEAD')], adapter)
  expect(ui.asked.map(({ text }) => text)).toEqual([
    'Run the code of contributor’s patch “Theirs” and commits by Carol on this machine?',
  ])
})

test('radicle-native-ci is found with no settings, and gives the error of a commit that only scratch has', async () => {
  const { maintainer, contributor, repository, testWith, main, ui } = await setUp()
  maintainer.git('config', '--global', 'init.defaultRefFormat', 'reftable')
  const { head } = contributor.openPatch('Break it', failing)
  const result = await testWith(adapter, await standIn(await repository.diffs.scratch(), head, main))
  expect(result).toMatchObject({ state: 'failed', errors: [{ path: 'src/a.c', line: 2, message: 'wrong' }] })
  expect(result.excerpt, 'with no path of this machine').toMatch(/^src\/a.c:2:1: error: wrong/m)
  expect(ui.printed).toContain('+ sh check.sh')
  expect(await testWith(adapter)).toEqual({ state: 'passed' })
})

test('an adapter that cannot test the commit did not run, and says why', async () => {
  const { sandbox, maintainer, settings, testWith } = await setUp()
  const reason = async (commit?) => (await testWith(adapter, commit)).reason
  expect(await reason(maintainer.commit('Typo', { '.radicle/native.yaml': '#\nshel: true\n' }))).toContain('in line 2')
  expect(await reason(maintainer.commit('Gone', { '.radicle/native.yaml': null }))).toContain('has neither')

  const config = join(sandbox.root, 'native.yaml')
  writeFileSync(config, `stat: ${sandbox.root}\nlog: log\n`)
  await settings.set('ci.localAdapter.command', 'radicle-native-ci')
  await settings.set('ci.localAdapter.configFile', config)
  expect(await reason()).toContain('unknown field `stat`')
  await settings.set('ci.localAdapter.command', 'false')
  expect(await reason()).toBe('false gave no result. It ended with code 1.')
})

// The real one needs a virtual machine.
test('Ambient is found from its plan, and is given the image that rad ci would use', async () => {
  const { sandbox, maintainer, testWith } = await setUp()
  const { home } = maintainer.peer
  const commit = maintainer.commit('Plan', { '.radicle/native.yaml': null, '.radicle/ambient.yaml': 'plan: []\n' })
  expect((await testWith(adapter, commit)).reason).toContain('cargo install --locked radicle-ci-ambient')
  const script = `#!/bin/sh\ncp "$RADICLE_CI_AMBIENT" ${home}/given\necho '{"response":"finished","result":"success"}'\n`
  writeFileSync(join(sandbox.folder('maintainer', '.cargo', 'bin'), 'radicle-ci-ambient'), script, { mode: 0o755 })
  expect((await testWith(adapter, commit)).reason).toContain('ambient_image')
  expect(existsSync(join(home, 'given')), 'run with no image').toBe(false)
  writeFileSync(
    join(sandbox.folder('maintainer', '.config', 'rad-ci'), 'config.yaml'),
    'ambient_image: ~/config.json\n',
  )
  expect(await testWith(adapter, commit)).toEqual({ state: 'passed' })
  expect(JSON.parse(readFileSync(join(home, 'given'), 'utf8')).image).toBe(join(home, 'config.json'))
})

test('publishCiResult signs a local result, which rad-job lists and which is then the badge', async () => {
  const { maintainer, run, ui, main, ci } = await setUp({ settings: { 'ci.testCommand': 'true' } })
  await run('runCiLocally', { commit: main })
  await until('the result', () => ui.told.length > 0)
  expect((await ci(main)).state, 'before').toBe('none')
  ui.answer(true)
  await ui.press('Publish Result')
  expect(await ci(main)).toMatchObject({ state: 'passed', untrusted: false, runs: [{ node: maintainer.peer.nid }] })
  expect(maintainer.peer.run('rad-job', ['--repository', maintainer.rid, 'show', main])).toContain('Succeeded')
  await expect(run('publishCiResult', { commit: main }), 'again').rejects.toThrow('No local result is waiting')
})
