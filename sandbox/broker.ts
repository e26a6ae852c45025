import { once } from 'node:events'
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { basename, dirname, join } from 'node:path'
import type { Peer } from './peer.ts'
import type { Sandbox } from './sandbox.ts'
import { until } from './until.ts'

/** Serves on loopback until the sandbox closes, and gives the address. */
export async function serve(sandbox: Sandbox, listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  sandbox.onClose(() => {
    server.close().closeAllConnections()
  })
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`
}

/** Sets up the sample adapter and a server for its logs. Gives the folder, and the settings for local runs. */
export async function installAdapter(sandbox: Sandbox) {
  const [folder, logs] = [sandbox.folder('ci'), sandbox.folder('ci', 'logs')]
  cpSync(join(import.meta.dirname, 'ci'), folder, { recursive: true })
  const url = await serve(sandbox, (request, response) => {
    readFile(join(logs, basename(request.url ?? ''))).then(
      (log) => response.writeHead(200, { 'content-type': 'text/plain; charset=utf-8' }).end(log),
      () => response.writeHead(404).end(),
    )
  })
  writeFileSync(join(folder, 'adapter.json'), JSON.stringify({ logs, url }))
  const settings = {
    'radicle.ci.localAdapter.command': join(folder, 'adapter.mjs'),
    'radicle.ci.localAdapter.configVariable': 'SAMPLE_CI_CONFIG',
    'radicle.ci.localAdapter.configFile': join(folder, 'adapter.json'),
  }
  return { folder, settings }
}

/** Sets up radicle-native-ci, which runs a commit's `.radicle/native.yaml`, in the same way. */
export async function installNativeAdapter(sandbox: Sandbox): Promise<Adapter> {
  const [folder, state] = [sandbox.folder('native-ci'), sandbox.folder('native-ci', 'runs')]
  const url = await serve(sandbox, (request, response) => {
    readFile(join(state, basename(dirname(request.url ?? '')), 'log.html')).then(
      (log) => response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(log),
      () => response.writeHead(404).end(),
    )
  })
  const config = join(folder, 'native.yaml')
  writeFileSync(config, JSON.stringify({ state, log: join(folder, 'native.log'), base_url: url }))
  const broker = readFileSync(join(import.meta.dirname, 'ci', 'broker.yaml'), 'utf8')
  const adapters = { native: { command: 'radicle-native-ci', env: { RADICLE_NATIVE_CI: config, RAD_PASSPHRASE: '' } } }
  const triggers = broker.slice(broker.indexOf('triggers:')).replace('adapter: sample', 'adapter: native')
  writeFileSync(join(folder, 'broker.yaml'), `db: broker.db\nadapters: ${JSON.stringify(adapters)}\n${triggers}`)
  const settings = {
    'radicle.ci.localAdapter.command': 'radicle-native-ci',
    'radicle.ci.localAdapter.configVariable': 'RADICLE_NATIVE_CI',
    'radicle.ci.localAdapter.configFile': config,
  }
  return { folder, settings }
}

export type Adapter = Awaited<ReturnType<typeof installAdapter>>

/** Tests a commit in the peer's storage with the sample adapter, asked as the broker would ask it. */
export function runAdapter({ folder }: Adapter, peer: Peer, rid: string, commit: string) {
  const input = JSON.stringify({ repository: { id: rid }, after: commit })
  const output = peer.run('env', ['SAMPLE_CI_CONFIG=adapter.json', './adapter.mjs'], { cwd: folder, input })
  const [started, finished] = output.split('\n').map((line) => JSON.parse(line) as Record<string, string>)
  return { log: started?.['info_url'] ?? '', passed: finished?.['result'] === 'success' }
}

/** Starts the real broker on a peer whose node is running. */
export async function startBroker(peer: Peer, adapter?: Adapter) {
  const { folder, settings } = adapter ?? (await installAdapter(peer.sandbox))
  const listeners = () =>
    (JSON.parse(peer.rad('node', 'debug')) as { events: { subscribers: number } }).events.subscribers
  const before = listeners()
  peer.sandbox.spawn('broker', 'cib', ['--config', 'broker.yaml', 'process-events'], peer.env, folder)
  await until('the broker to listen to the node', () => listeners() > before)
  const rerun = (repositoryName: string, commit: string) =>
    peer.run('cibtool', ['--db', 'broker.db', 'trigger', '--repo', repositoryName, '--commit', commit], { cwd: folder })
  return { settings, rerun }
}
