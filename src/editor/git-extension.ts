import * as vscode from 'vscode'

/** The part of the git extension's API that is used here. */
interface GitApi {
  git: { path: string }
  getRepository(uri: vscode.Uri): { rootUri: vscode.Uri; status(): Promise<void> } | null
}

/** Undefined in Restricted Mode, and where the git extension is off or has found no git. */
export async function gitApi(): Promise<GitApi | undefined> {
  const extension = await vscode.extensions
    .getExtension<{ enabled: boolean; getAPI(version: 1): GitApi }>('vscode.git')
    ?.activate()
  return extension?.enabled ? extension.getAPI(1) : undefined
}
