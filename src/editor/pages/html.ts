import { randomBytes } from 'node:crypto'
import * as vscode from 'vscode'

/** The page's shell, which holds no data. Nothing can be loaded from the network: images arrive by message. */
export function pageHtml(webview: vscode.Webview, folder: vscode.Uri): string {
  const nonce = randomBytes(16).toString('base64')
  const url = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(folder, name)).toString()
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource}`,
    `font-src ${webview.cspSource}`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ')
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Radicle</title>
    <link rel="stylesheet" href="${url('page.css')}" />
  </head>
  <body>
    <div id="app"></div>
    <script type="module" nonce="${nonce}" src="${url('page.js')}"></script>
  </body>
</html>`
}
