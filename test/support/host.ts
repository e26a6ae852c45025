import { onTestFinished } from 'vitest'
import { twoPeers } from '../../sandbox/network.ts'
import { numbered } from '../../sandbox/sample-text.ts'
import { Sandbox } from '../../sandbox/sandbox.ts'
import { until } from '../../sandbox/until.ts'
import { createApp } from '../../src/app/app'
import { runCommand } from '../../src/app/commands/handler'
import { appHandlers } from '../../src/app/handlers/all'
import { applyIntent } from '../../src/writing/intents'
import { scriptedUi } from './ui'

export function newSandbox() {
  const sandbox = new Sandbox({ copies: true })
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

/**
 * The app, as one window holds it. `settings` are by their names without `radicle.`, and `ui` is a scripted person.
 * `run` runs a command and throws its failure.
 */
export function startHost(sandbox, env, folders, options = {}) {
  const dataDir = options.dataDir ?? sandbox.folder('data')
  const settings = new Map(Object.entries(options.settings ?? {}))
  const secrets = options.secrets ?? new Map()
  const run = (name, argument?) => runCommand(app, name, handlers[name], argument)
  const ui = scriptedUi({
    askPassphrase: options.ask ?? (() => Promise.reject(new Error('The user was asked for a passphrase.'))),
    execute: (name, operand) =>
      handlers[name] && run(name, operand).catch((error) => ui.report(handlers[name].what, error)),
  })
  const app = createApp({
    ui,
    dataDir,
    log: newLog(),
    env: { ...env, RAD_PASSPHRASE: undefined },
    folders: () => folders,
    settings: { get: (name) => settings.get(name), set: async (name, value) => settings.set(name, value) },
    secrets: {
      get: async (key) => secrets.get(key),
      store: async (...entry) => void secrets.set(...entry),
      delete: async (key) => void secrets.delete(key),
    },
    host: options.host,
    writeTimeoutMs: options.writeTimeoutMs,
  })
  const handlers = appHandlers(app)
  sandbox.onClose(() => (app.dispose(), app.drafts.flush()))
  return { ...app, app, dataDir, secrets, run, close: app.dispose }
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
