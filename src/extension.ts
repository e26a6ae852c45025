import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import { createApp } from './app/app'
import { appHandlers } from './app/handlers/all'
import { offerNewRevisions } from './app/tasks/checkout'
import { watchDrafts } from './app/tasks/drafts'
import { offerStackUpdates } from './app/tasks/stack'
import type { EditorApp } from './editor/app'
import { registerCommands } from './editor/commands'
import { gitApi } from './editor/git-extension'
import { registerBadges } from './editor/looks'
import { Pages } from './editor/pages/pages'
import { editorUi } from './editor/ui'
import { announcingFeature } from './features/announcing/announcing-feature'
import { ciFeature } from './features/ci/ci-feature'
import { diffFeature } from './features/diff/diff-feature'
import { dropFeature } from './features/drop/drop-feature'
import { identityFeature } from './features/identity/identity-feature'
import { inboxFeature } from './features/inbox/inbox-feature'
import { issuesFeature } from './features/issues/issues-feature'
import { linksFeature } from './features/links/links-feature'
import { mentionsFeature } from './features/mentions/mentions-feature'
import { mergeFeature } from './features/merging/merge-feature'
import { nodeFeature } from './features/node/node-feature'
import { originsFeature } from './features/origins/origins-feature'
import { patchesFeature } from './features/patches/patches-feature'
import { reviewFeature } from './features/review/review-feature'
import { setupFeature } from './features/setup/setup-feature'
import { unfinishedFeature } from './features/unfinished/unfinished-feature'

let flushDrafts: (() => Promise<void>) | undefined

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Radicle', { log: true })
  log.info(`Radicle Patches ${(context.extension.packageJSON as { version: string }).version} is starting`)
  const configuration = (folder?: string) =>
    vscode.workspace.getConfiguration('radicle', folder === undefined ? undefined : vscode.Uri.file(folder))
  const isTrusted = shallowRef(vscode.workspace.isTrusted)
  const trustWatch = vscode.workspace.onDidGrantWorkspaceTrust(() => (isTrusted.value = true))
  const made = createApp({
    log,
    ui: editorUi(log, () => pages),
    settings: {
      get: (name, folder) => configuration(folder).get(name),
      set: (name, value) => configuration().update(name, value, vscode.ConfigurationTarget.Global),
    },
    secrets: context.secrets,
    env: process.env,
    dataDir: context.globalStorageUri.fsPath,
    folders: () =>
      (vscode.workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === 'file').map(({ uri }) => uri.fsPath),
    host: {
      isTrusted: () => isTrusted.value,
      editorGit: () =>
        gitApi().then(
          (api) => api?.git.path,
          () => undefined,
        ),
    },
  })
  const app: EditorApp = Object.assign(made, { context, log })
  flushDrafts = app.drafts.flush
  const settingsWatch = vscode.workspace.onDidChangeConfiguration(() => {
    app.settings.noteChange()
  })
  const pages: Pages = new Pages(app)
  const features = [
    patchesFeature(app),
    setupFeature(app),
    linksFeature(app),
    diffFeature(app),
    reviewFeature(app),
    mentionsFeature(app),
    ciFeature(app),
    mergeFeature(app),
    originsFeature(app),
    identityFeature(app),
    announcingFeature(app),
    nodeFeature(app),
    issuesFeature(app),
    inboxFeature(app),
    dropFeature(app),
    unfinishedFeature(app),
  ]
  context.subscriptions.push(
    ...[
      app,
      settingsWatch,
      trustWatch,
      registerBadges(),
      offerNewRevisions(app),
      offerStackUpdates(app),
      pages,
      watchDrafts(app),
    ],
    ...features.flatMap((feature) => feature.parts ?? []),
    ...registerCommands(app, [appHandlers(app), ...features.map((feature) => feature.commands ?? {})]),
  )
}

export async function deactivate(): Promise<void> {
  await flushDrafts?.()
}
