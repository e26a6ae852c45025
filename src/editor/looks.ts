import * as vscode from 'vscode'
import type { Badge, Look } from '../app/lists/row'

const colors = {
  green: 'charts.green',
  red: 'charts.red',
  yellow: 'charts.yellow',
  purple: 'charts.purple',
  blue: 'charts.blue',
  gray: 'descriptionForeground',
} as const

const rowScheme = 'radicle-row'

export function themeIcon({ icon, color }: Look): vscode.ThemeIcon {
  return new vscode.ThemeIcon(icon, color && new vscode.ThemeColor(colors[color]))
}

export function rowUri(file: string, badge: Badge | undefined): vscode.Uri {
  const name = file.slice(file.lastIndexOf('/') + 1)
  return vscode.Uri.from({
    scheme: rowScheme,
    authority: badge?.alarming ? 'alarming' : '',
    path: `/${name}`,
    query: badge?.text ?? '',
    fragment: badge?.meaning ?? '',
  })
}

/** A row's address holds its badge, so there is nothing to keep up to date. */
export function registerBadges(): vscode.Disposable {
  return vscode.window.registerFileDecorationProvider({
    provideFileDecoration: (uri) =>
      uri.scheme === rowScheme && uri.query
        ? new vscode.FileDecoration(
            uri.query,
            uri.fragment,
            uri.authority ? new vscode.ThemeColor('list.errorForeground') : undefined,
          )
        : undefined,
  })
}
