import * as vscode from 'vscode'

const colors = {
  green: 'charts.green',
  red: 'charts.red',
  yellow: 'charts.yellow',
  purple: 'charts.purple',
  gray: 'descriptionForeground',
} as const

export interface Look {
  icon: string
  color?: keyof typeof colors
}

/** One or two characters at a row's right edge, which stay in sight however long its label is. */
export interface Badge {
  text: string
  meaning: string
  /** Tints the whole row, as the Explorer does a file with errors. */
  alarming?: boolean
}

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
