import { onTestFinished } from 'vitest'
import { twoPeers } from '../../sandbox/network.ts'
import { numbered } from '../../sandbox/sample-text.ts'
import { Sandbox } from '../../sandbox/sandbox.ts'
import { until } from '../../sandbox/until.ts'
import { Attachments } from '../../src/saved/attachments'
import { Drafts } from '../../src/saved/drafts'
import { Viewed } from '../../src/saved/viewed'
import { Installation } from '../../src/state/installation'
import { Workspace } from '../../src/state/workspace'
import { disposeAll } from '../../src/system/reactive'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { applyIntent } from '../../src/writing/intents'
import { Publisher } from '../../src/writing/publisher'
import { Signer } from '../../src/writing/signer'
import { WriteQueue } from '../../src/writing/write-queue'

export function newSandbox() {
  const sandbox = new Sandbox()
  onTestFinished(() => sandbox.close())
  return sandbox
}

export function newLog() {
  const lines = []
  const add = (line) => void lines.push(line)
  return { lines, debug: add, info: add, warn: add, error: add }
}

/** A maintainer and a contributor on one storage. */
export function project(files = { 'a.txt': numbered(20) }, passphrase = '') {
  const sandbox = newSandbox()
  return { sandbox, ...twoPeers(sandbox, files, passphrase) }
}

/** All of the extension's state below the editor, as one window holds it. */
export function startHost(sandbox, env, folders, options = {}) {
  const log = newLog()
  const dataDir = options.dataDir ?? sandbox.folder('data')
  const settings = { rad: '', home: '', trustedNodes: [], stalledAfterMs: 7_200_000, ...options.settings }
  const scheduler = new Scheduler()
  const runner = new Runner(log, { ...env, RAD_PASSPHRASE: undefined }, scheduler, options.host)
  const installation = new Installation(runner, log, () => settings, scheduler)
  const workspace = new Workspace({
    ...{ runner, log, scheduler, installation, dataDir },
    drawingMs: options.drawingMs,
    folders: () => folders,
    ciSettings: () => settings,
  })
  const secrets = options.secrets ?? new Map()
  const signer = new Signer(
    {
      get: async (key) => secrets.get(key),
      store: async (...entry) => void secrets.set(...entry),
      delete: async (key) => void secrets.delete(key),
    },
    options.ask ?? (() => Promise.reject(new Error('The user was asked for a passphrase.'))),
  )
  const [drafts, attachments, viewed] = [
    new Drafts(dataDir, scheduler),
    new Attachments(dataDir),
    new Viewed(dataDir, scheduler),
  ]
  const queue = new WriteQueue(signer, { log, scheduler }, options.writeTimeoutMs)
  const publisher = new Publisher(queue, drafts, attachments)
  const close = () => disposeAll([workspace, installation, drafts, viewed, runner])
  sandbox.onClose(() => (close(), drafts.flush()))
  return {
    log,
    dataDir,
    settings,
    runner,
    scheduler,
    installation,
    workspace,
    secrets,
    signer,
    drafts,
    attachments,
    viewed,
    queue,
    publisher,
    close,
  }
}

/** A host on one working copy, once its repository has been read. */
export async function open(checkout, options = {}) {
  const host = startHost(checkout.peer.sandbox, { ...checkout.peer.env, ...options.env }, [checkout.path], options)
  const repository = await until('the repository', () => host.workspace.find(checkout.rid))
  await until(
    'the first read',
    () => repository.reader.updated.value.count > 0 && host.workspace.node.value.peers.value,
  )
  const refOf = (id, kind = 'patch') => repository.refOf({ kind, id })
  return {
    ...host,
    repository,
    copy: repository.copies.value[0],
    refOf,
    /** The patch as storage has it now. */
    patch: async (id) => (await repository.reader.refresh(), repository.require(refOf(id))),
    ci: async (commit) => (
      await repository.reader.refresh(),
      await repository.jobs.load([commit]),
      repository.ci.of(commit)
    ),
    intend: (id, intent, kind?) => applyIntent(host.queue, repository, refOf(id, kind), intent),
    send: (id, place, content, kind?) => {
      if (content) host.drafts.save(refOf(id, kind), place, content)
      return host.publisher.send(repository, refOf(id, kind), place)
    },
  }
}
