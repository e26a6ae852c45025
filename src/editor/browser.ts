import * as vscode from 'vscode'
import { Failure } from '../model/failure'
import { isWebUrl } from '../model/ids'

export async function openInBrowser(url: string): Promise<void> {
  if (!isWebUrl(url) && !url.startsWith('mailto:'))
    throw new Failure('invalid', 'Only http, https and mailto links are opened.')
  await vscode.env.openExternal(vscode.Uri.parse(url, true))
}
