import * as vscode from 'vscode'
import { Failure } from '../model/failure'
import { isWebUrl } from '../model/ids'

export async function openInBrowser(url: string): Promise<void> {
  if (!isWebUrl(url) && !url.startsWith('mailto:'))
    throw new Failure('invalid', 'Only http, https and mailto links can be opened from here.')
  // As text, which the editor passes on unchanged. A `Uri` is decoded and encoded again, which alters `%2F` and `%25`.
  await vscode.env.openExternal(url as unknown as vscode.Uri)
}
