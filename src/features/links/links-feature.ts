import * as vscode from 'vscode'
import { copyLinkHandlers, handleUri } from '../../app/handlers/links'
import type { EditorApp, Feature } from '../../editor/app'

/** The links that name this extension in this editor. */
export function linksFeature(app: EditorApp): Feature {
  return {
    parts: [vscode.window.registerUriHandler({ handleUri: (uri) => handleUri(app, uri) })],
    commands: copyLinkHandlers(app, `${vscode.env.uriScheme}://${app.context.extension.id}`),
  }
}
