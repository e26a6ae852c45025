import { shallowReactive } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from './editor/app'
import { registerCommands } from './editor/commands'
import { gitApi } from './editor/git-extension'
import { pathSettings, setting, watchCiSettings, watchSettings } from './editor/settings'
import { checkoutFeature } from './features/branches/checkout-feature'
import { mergeFeature } from './features/branches/merge-feature'
import { proposalFeature } from './features/branches/proposal-feature'
import { ciFeature } from './features/ci/ci-feature'
import { diffFeature } from './features/diff/diff-feature'
import { Reader } from './features/diff/reader'
import { dropFeature } from './features/drop/drop-feature'
import { draftsFeature } from './features/editing/drafts-feature'
import { editingFeature } from './features/editing/editing-feature'
import { identityFeature } from './features/identity/identity-feature'
import { askPassphrase } from './features/identity/passphrase'
import { inboxFeature } from './features/issues/inbox-feature'
import { issuesFeature } from './features/issues/issues-feature'
import { spamFeature } from './features/issues/spam-feature'
import { linksFeature } from './features/links/links-feature'
import { administrationFeature } from './features/network/administration-feature'
import { nodeFeature } from './features/network/node-feature'
import { proposalsFeature } from './features/network/proposals-feature'
import { repositoriesFeature } from './features/network/repositories-feature'
import { syncFeature } from './features/network/sync-feature'
import { pageFeature } from './features/page/page-feature'
import { Pages } from './features/page/pages'
import { patchesFeature } from './features/patches/patches-feature'
import { reviewFeature } from './features/review/review-feature'
import { steppingFeature } from './features/review/stepping-feature'
import { setupFeature } from './features/setup/setup-feature'
import type { LocalResult } from './model/ci'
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

let flushDrafts: (() => Promise<void>) | undefined

export function activate(context: vscode.ExtensionContext): void {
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
  const localCi = shallowReactive(new Map<string, LocalResult>())
  const pages = new Pages(app, localCi)
  const reader = new Reader(app, () => pages.inFront)

  const features = [
    setupFeature(app),
    patchesFeature(app),
    pageFeature(app, pages),
    linksFeature(app, pages, reader),
    diffFeature(app, reader),
    steppingFeature(app, reader),
    editingFeature(app),
    draftsFeature(app, pages),
    reviewFeature(app, pages, reader),
    ciFeature(app, localCi),
    checkoutFeature(app),
    proposalFeature(app, pages),
    mergeFeature(app, pages),
    identityFeature(app),
    syncFeature(app),
    nodeFeature(app),
    repositoriesFeature(app),
    issuesFeature(app, pages),
    inboxFeature(app),
    spamFeature(app),
    administrationFeature(app),
    proposalsFeature(app),
    dropFeature(app),
  ]
  const parts = features.flatMap((feature) => feature.parts ?? [])
  context.subscriptions.push(
    ...registerCommands(app, features),
    ...parts,
    workspace,
    installation,
    drafts,
    viewed,
    ciSettings,
    filesAsTree,
    reader,
    runner,
  )
  flushDrafts = drafts.flush
}

export async function deactivate(): Promise<void> {
  await flushDrafts?.()
}
