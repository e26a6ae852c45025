import { createHook } from 'node:async_hooks'
import { execFileSync, spawn } from 'node:child_process'
import { appendFileSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { expect, test, vi } from 'vitest'
import { Checkout } from '../../sandbox/checkout.ts'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { until } from '../../sandbox/until.ts'
import { Rad } from '../../src/radicle/rad'
import { sync } from '../../src/radicle/sync'
import { platformOf } from '../../src/system/platform'
import { newSandbox, open, project, startHost } from '../support/host'

const processesOf = ({ log }) => log.lines.filter((line) => / ms\]$/.test(line))

test('in Restricted Mode nothing that the folder names is run, and its patches are read', async () => {
  const { sandbox, maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { one: '' })
  const [mark, program] = [join(sandbox.root, 'ran'), join(maintainer.path, 'program')]
  writeFileSync(program, `#!/bin/sh\necho "$0 $*" >>${mark}\n`, { mode: 0o755 })
  maintainer.write({ '.gitattributes': '* filter=own diff=own\n', 'a.txt': 'edited' })
  for (const hook of ['post-index-change', 'reference-transaction', 'pre-auto-gc'])
    symlinkSync(program, join(maintainer.path, hook))
  const included = [
    `[core]\nfsmonitor = ${program}\npager = ${program}\nhooksPath = ${maintainer.path}\nsshCommand = ${program}`,
    `[filter "own"]\nclean = ${program}\n[diff "own"]\ntextconv = ${program}\n[diff]\nexternal = ${program}`,
    `[log]\nshowSignature = true\n[gpg]\nprogram = ${program}\n[protocol]\nallow = always`,
    `[remote "lazy"]\nurl = ${maintainer.path}\npromisor = true\nuploadpack = ${program}`,
  ]
  writeFileSync(join(maintainer.path, 'included'), included.join('\n'))
  appendFileSync(join(maintainer.path, '.git', 'config'), '[include]\npath = ../included\n')
  writeFileSync(join(maintainer.path, '.git', 'refs', 'heads', 'main'), `${'1'.repeat(40)}\n`)

  const host = await open(maintainer, { host: { isTrusted: () => false } })
  expect(await host.repository.diffs.files((await host.patch(id)).revisions[0])).toHaveLength(1)
  await host.copy.git.attempt(['log', '--patch', '--all'])
  await expect(host.copy.git.text(['status'])).rejects.toThrow('must be trusted')
  expect(existsSync(mark)).toBe(false)
  // The folder does bite where it is trusted.
  await open(maintainer)
  expect(existsSync(mark)).toBe(true)
})

test('variables that alter git and rad change no result', async () => {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { 'A.txt': 'a\n' })
  const env = {
    ...{
      GIT_NAMESPACE: 'other',
      GIT_COMMON_DIR: '/nowhere',
      GIT_OBJECT_DIRECTORY: '/nowhere',
      GIT_CONFIG: '/dev/null',
    },
    ...{ GIT_TRACE: '1', GIT_ICASE_PATHSPECS: '1', GIT_DIFF_OPTS: '-u9', GIT_COMMITTER_DATE: 'soon' },
    ...{ RUST_LOG: 'trace', CLICOLOR_FORCE: '1', COLUMNS: '20', RAD_LOCAL_TIME: 'soon' },
  }
  const host = await open(maintainer, { env })
  await host.send(id, { type: 'comment', revision: id }, { text: 'Hello' })
  const [revision] = (await host.patch(id)).revisions
  expect(revision.comments).toMatchObject([{ body: 'Hello' }])
  expect(await host.repository.diffs.version(revision.head, 'A.txt')).toMatchObject({ path: 'A.txt' })
})

test('a link to a folder inside a working copy leads to that working copy', async () => {
  const { sandbox, maintainer } = project({ 'deep/er/file': '' })
  const link = join(sandbox.root, 'link')
  symlinkSync(join(maintainer.path, 'deep', 'er'), link)
  expect((await open(Object.assign(Object.create(maintainer), { path: link }))).copy.root).toBe(maintainer.path)
})

test.runIf(process.getuid() === 0)('a repository of another owner gives git’s reason', async () => {
  const { sandbox, maintainer } = project()
  execFileSync('chown', ['-R', '12345', maintainer.path])
  const { workspace } = startHost(sandbox, maintainer.peer.env, [maintainer.path])
  await expect.poll(() => workspace.copies.value?.[0]?.problem.value).toMatch(/dubious ownership.*safe\.directory/s)
})

test('the person’s PATH keeps its order, and rad’s folder comes last', () => {
  const { runner } = startHost(newSandbox(), { PATH: '/shims:/usr/bin' }, [])
  expect(new Rad(runner, '/usr/bin/rad', '/home').env.PATH).toBe('/shims:/usr/bin')
  expect(new Rad(runner, '/opt/rad', '/home').env.PATH).toBe('/shims:/usr/bin:/opt')
})

test('plain repositories cost no process and no poll, and a clone among them is still noticed', async () => {
  const { sandbox, maintainer } = project()
  const folder = sandbox.folder('plain')
  for (let index = 0; index < 20; index++) maintainer.git('init', join(folder, `repository${index}`))
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'], shouldAdvanceTime: true })
  try {
    const host = startHost(sandbox, maintainer.peer.env, [folder])
    await until('the start', () => host.workspace.settled && host.workspace.node.value.peers.value)
    expect(host.workspace.copies.value).toHaveLength(20)
    expect(processesOf(host).filter((line) => line.startsWith('git'))).toEqual([])
    let calls = 0
    const hook = createHook({ init: (_, type) => void (type.startsWith('FSREQ') && calls++) }).enable()
    await vi.advanceTimersByTimeAsync(60_000)
    // That minute passes at once, while what the start has set off takes real time.
    const isWork = (name) => /^(FSReq|ProcessWrap|Immediate)/.test(name)
    await until('the start to end', () => !process.getActiveResourcesInfo().some(isWork))
    calls = 0
    await vi.advanceTimersByTimeAsync(10_000)
    hook.disable()
    expect(calls).toBe(0)

    maintainer.git('clone', '--origin', 'rad', maintainer.git('remote', 'get-url', 'rad'), join(folder, 'clone'))
    await until('the clone', () => host.workspace.find(maintainer.rid))
  } finally {
    vi.useRealTimers()
  }
})

test('rad init is noticed with no poll', async () => {
  const { sandbox, maintainer } = project()
  const plain = new Checkout(maintainer.peer, 'plain')
  plain.git('init')
  plain.commit('Start')
  const { workspace } = startHost(sandbox, maintainer.peer.env, [plain.path])
  await until('the start', () => workspace.settled)
  plain.rad('init', '--name', 'plain', '--description', '', '--default-branch', 'main', '--private', '--no-confirm')
  await expect.poll(() => workspace.repositories.value.map(({ rid }) => rid)).toEqual([plain.rad('.')])
})

test('no more than eight children run at once', async () => {
  const sandbox = newSandbox()
  const { runner } = startHost(sandbox, sandbox.env, [])
  const notes = join(sandbox.root, 'notes')
  const script = `echo + >>${notes}; until [ $(grep -c + ${notes}) -ge 8 ]; do :; done; echo - >>${notes}`
  await Promise.all(Array.from({ length: 30 }, () => runner.run('sh', ['-c', script])))
  let running = 0
  const counts = readFileSync(notes, 'utf8')
    .trim()
    .split('\n')
    .map((mark) => (running += mark === '+' ? 1 : -1))
  expect(Math.max(...counts)).toBe(8)
})

test('a child that hangs ends when the host is killed', async () => {
  const sandbox = newSandbox()
  const [outfile, pidFile] = [join(sandbox.root, 'host.cjs'), join(sandbox.root, 'pid')]
  const contents = `import { Runner } from './src/system/runner'; import { Scheduler } from './src/system/scheduler'
    new Runner(console, process.env, new Scheduler()).run('sh', ['-c', 'echo $$ >${pidFile}; exec sleep 600'])`
  buildSync({ stdin: { contents, resolveDir: '.' }, outfile, bundle: true, platform: 'node' })
  const host = spawn(process.execPath, [outfile], { stdio: 'ignore' })
  const processes = () =>
    execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' })
      .split('\n')
      .map((row) => row.trim().split(/ +/))
  await until(
    'the child and its watchdog',
    () => processes().filter(([, parent]) => Number(parent) === host.pid).length === 2,
  )
  host.kill('SIGKILL')
  const child = readFileSync(pidFile, 'utf8').trim()
  await expect.poll(() => processes().filter(([pid, , state]) => pid === child && !state.startsWith('Z'))).toEqual([])
})

test('where its socket cannot be opened, the node is followed through rad', async () => {
  const { maintainer } = project()
  await maintainer.peer.start()
  const host = await open(maintainer, { host: { platform: { ...platformOf('linux'), opensUnixSockets: false } } })
  await expect.poll(() => host.workspace.node.value.running.value).toBe(true)
  await maintainer.peer.kill()
  await expect.poll(() => host.workspace.node.value.running.value).toBe(false)
  expect(processesOf(host).join()).toContain('node events')
})

test('a rad that takes its timeout as a bare number is given one', async () => {
  const { sandbox, maintainer } = project()
  const rad = faultyRad(sandbox)
  rad.on(`sync ${maintainer.rid} --fetch --timeout 3s`, `echo '✗ Error: invalid digit found in string'; exit 1`)
  const host = await open(maintainer, { settings: { 'advanced.pathToRadBinary': rad.path } })
  await sync(host.repository.profile.rad, maintainer.rid, 'fetch', { waitSeconds: 3 }).catch(() => undefined)
  expect(processesOf(host).join()).toContain('--timeout 3 [')
})

test('gossip about other repositories counts for nothing, and a burst about an open one counts once', async () => {
  const { sandbox, maintainer } = project()
  // A stand-in for a node that meets a seed of 2,000 repositories.
  const event = (type, rid) => `${JSON.stringify({ type, rid })}\n`
  const sockets = []
  const server = createServer((socket) => sockets.push(socket.resume())).listen(join(sandbox.root, 'node.sock'))
  sandbox.onClose(() => server.close())
  const host = await open(maintainer, { env: { RAD_SOCKET: join(sandbox.root, 'node.sock') } })
  const node = host.workspace.node.value
  await until('the node', () => node.running.value && sockets.length > 0)
  const arrivals = node.seedArrivals.value
  sockets
    .at(-1)
    .write(event('seedDiscovered', 'rad:zOther').repeat(2000) + event('localRefsAnnounced', maintainer.rid).repeat(50))
  await expect.poll(() => node.networkChanges.value).toBe(1)
  expect(node.seedArrivals.value).toBe(arrivals)
})
