import { execFileSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { freePort, type Sandbox } from './sandbox.ts'
import { codeServerEntry, codeServerNode } from './toolchain/code-server.ts'
import { vsixPath } from './toolchain/vsix.ts'
import { until } from './until.ts'

export const baseSettings = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
  'chat.disableAIFeatures': true,
  'telemetry.telemetryLevel': 'off',
  'remote.autoForwardPorts': false,
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'typescript.disableAutomaticTypeAcquisition': true,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
}

export interface Profile {
  dataDir: string
  /** The flags that keep an editor to this profile. */
  flags: string[]
}

/** A throwaway editor profile. Settings go in both files, or they can arrive after the extension has started. */
export function editorProfile(sandbox: Sandbox, settings: object, name = 'editor'): Profile {
  const dataDir = sandbox.folder(name, 'data')
  for (const scope of ['User', 'Machine']) {
    mkdirSync(join(dataDir, scope), { recursive: true })
    writeFileSync(join(dataDir, scope, 'settings.json'), JSON.stringify({ ...baseSettings, ...settings }, null, 2))
  }
  return { dataDir, flags: ['--user-data-dir', dataDir, '--extensions-dir', sandbox.folder(name, 'extensions')] }
}

/** Starts code-server on loopback with the packaged extension, and gives its address. With no password, anyone may use it. */
export async function startCodeServer(
  sandbox: Sandbox,
  profile: Profile,
  env: NodeJS.ProcessEnv,
  options: { password?: string; askForTrust?: boolean; extensions?: string[] } = {},
) {
  const own = { XDG_CONFIG_HOME: join(profile.dataDir, 'config'), XDG_DATA_HOME: join(profile.dataDir, 'share') }
  // VSCODE_CLI keeps a login shell from replacing the sandbox's PATH.
  const serverEnv = { ...env, ...own, VSCODE_CLI: '1', EXTENSIONS_GALLERY: '{}', PASSWORD: options.password }
  const start = [codeServerEntry, ...profile.flags]
  const installs = [vsixPath, ...(options.extensions ?? [])].flatMap((file) => ['--install-extension', file])
  execFileSync(codeServerNode, [...start, ...installs], { env: serverEnv, stdio: 'pipe' })
  const address = `127.0.0.1:${await freePort()}`
  const flags = [
    '--auth',
    options.password === undefined ? 'none' : 'password',
    '--bind-addr',
    address,
    '--disable-telemetry',
    '--disable-update-check',
  ]
  const trust = options.askForTrust ? [] : ['--disable-workspace-trust']
  const server = sandbox.spawn('code-server', codeServerNode, [...start, ...flags, ...trust], serverEnv)
  await until('code-server', async () => (await fetch(`http://${address}/healthz`)).ok)
  return { url: `http://${address}`, server }
}
