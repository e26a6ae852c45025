import { setImmediate } from 'node:timers/promises'
import { shallowReactive } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from './editor/app'
import { registerCommands } from './editor/commands'
import { gitApi } from './editor/git-extension'
import { registerBadges } from './editor/looks'
import { pathSettings, setting, watchCiSettings, watchSettings } from './app/settings'
import { askPassphrase } from './editor/passphrase'
import { patchesFeature } from './features/patches/patches-feature'
import { Attachments } from './saved/attachments'
import { Drafts } from './saved/drafts'
import { Viewed } from './saved/viewed'
import { Installation } from './state/installation'
import { Workspace } from './state/workspace'
import { Runner } from './system/runner'
import { Scheduler } from './system/scheduler'
import { Publisher } from './writing/publisher'
import { Signer } from './writing/signer'
import { WriteQueue } from './writing/write-queue'

/** About what the window needs for a screen of rows. */
const drawingMs = 120

let flushDrafts: (() => Promise<void>) | undefined

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel('Radicle', { log: true })
  log.info(`Radicle Patches ${(context.extension.packageJSON as { version: string }).version} is starting`)
  const dataDir = context.globalStorageUri.fsPath
  const scheduler = new Scheduler()
  const runner = new Runner(log, process.env, scheduler, {
    isTrusted: () => vscode.workspace.isTrusted,
    editorGit: () =>
      gitApi().then(
        (api) => api?.git.path,
        () => undefined,
      ),
  })
  const ciSettings = watchCiSettings()
  const filesAsTree = watchSettings('patches', () => setting('patches.filesAsTree'))
  const installation = new Installation(runner, log, pathSettings, scheduler)
  const folders = () =>
    (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file').map(({ uri }) => uri.fsPath)
  const workspace = new Workspace({
    runner,
    log,
    scheduler,
    installation,
    dataDir,
    folders,
    ciSettings: ciSettings.read,
    drawingMs,
  })
  const drafts = new Drafts(dataDir, scheduler)
  const attachments = new Attachments(dataDir)
  const viewed = new Viewed(dataDir, scheduler)
  const signer = new Signer(context.secrets, askPassphrase)
  const queue = new WriteQueue(signer, { log, scheduler })
  const publisher = new Publisher(queue, drafts, attachments)
  const app: App = {
    context,
    log,
    runner,
    scheduler,
    installation,
    workspace,
    drafts,
    attachments,
    viewed,
    signer,
    queue,
    publisher,
    firstErrors: shallowReactive(new Map()),
    baselines: shallowReactive(new Map()),
    patchInFront: undefined,
    filesAsTree: filesAsTree.read,
  }
  const patches = patchesFeature(app)
  const stores = [workspace, installation, drafts, viewed, ciSettings, filesAsTree, runner]
  context.subscriptions.push(registerBadges(), ...(patches.parts ?? []), ...stores)
  flushDrafts = drafts.flush

  // Each command, view and menu fact is work for the window, and would come before the first rows. Whatever has asked
  // for one of them waits until `activate` resolves.
  await workspace.firstRowsDrawn
  const { otherFeatures } = await import('./features/all.lazy')
  // Loading them, starting them and registering their commands would make one long block.
  await setImmediate()
  const features = otherFeatures(app)
  context.subscriptions.push(...features.flatMap((feature) => feature.parts ?? []))
  await setImmediate()
  context.subscriptions.push(...registerCommands(app, [patches, ...features]))
}

export async function deactivate(): Promise<void> {
  await flushDrafts?.()
}
