import * as vscode from 'vscode'
import { copyLinkHandlers, handleUri } from '../../app/handlers/links'
import type { EditorApp, Feature } from '../../editor/app'
import { addressOf } from '../../editor/diffs/uris'
import { messageOf } from '../../model/failure'

/** The links that name this extension in this editor, and the restored diffs that name a repository in storage. */
export function linksFeature(app: EditorApp): Feature {
  const openRepositoryOf = ({ uri }: vscode.TextDocument) => {
    const rid = addressOf(uri)?.rid
    if (rid === undefined) return
    app.workspace.read(rid).catch((error: unknown) => {
      app.log.warn(`Could not open the repository of a diff: ${messageOf(error)}`)
    })
  }
  vscode.workspace.textDocuments.forEach(openRepositoryOf)
  return {
    parts: [
      vscode.window.registerUriHandler({ handleUri: (uri) => handleUri(app, uri) }),
      vscode.workspace.onDidOpenTextDocument(openRepositoryOf),
    ],
    commands: copyLinkHandlers(app, `${vscode.env.uriScheme}://${app.context.extension.id}`),
  }
}
