import * as vscode from 'vscode'
import { PageSession } from '../../app/page/session'
import { statusLook } from '../../model/cobs/cob'
import { truncate, withoutIcons } from '../../model/text'
import type { Subject } from '../../protocol/messages'
import { autorun, disposeAll, type Disposable } from '../../system/reactive'
import type { EditorApp } from '../app'
import { pageHtml } from './html'

/** One page, in a webview. */
export class Page {
  readonly session: PageSession
  private readonly parts: Disposable[]

  constructor(
    app: EditorApp,
    readonly panel: vscode.WebviewPanel,
    readonly subject: Subject,
  ) {
    const dist = vscode.Uri.joinPath(app.context.extensionUri, 'dist')
    const [{ webview }, folder] = [panel, vscode.Uri.joinPath(dist, 'page')]
    webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [folder] }
    webview.html = pageHtml(webview, folder)
    this.session = new PageSession(app, subject, {
      post: (message) => void webview.postMessage(message),
      close: () => void panel.dispose(),
    })
    this.parts = [
      this.session,
      webview.onDidReceiveMessage((message) => this.session.answer(message)),
      panel.onDidChangeViewState(() => {
        this.session.setVisible(panel.visible)
      }),
      autorun(() => {
        this.decorateTab(dist)
      }),
    ]
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private decorateTab(dist: vscode.Uri): void {
    const view = this.session.view.value
    if (view.type === 'notice') return
    const title = withoutIcons(truncate(view.type === 'cob' ? view.cob.title : view.heading, 40))
    const look =
      view.type === 'cob' ? statusLook(view.cob) : { icon: view.what === 'issue' ? 'issues' : 'git-pull-request' }
    const icon = vscode.Uri.joinPath(dist, 'icons', `${look.icon}.svg`)
    if (this.panel.title !== title) this.panel.title = title
    if ((this.panel.iconPath as vscode.Uri | undefined)?.path !== icon.path) this.panel.iconPath = icon
  }
}
