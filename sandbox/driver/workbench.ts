import { globSync, rmSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import { expect } from '@playwright/test'
import type { Checkout } from '../checkout.ts'
import { baseSettings } from '../editor.ts'
import { Peer } from '../peer.ts'
import { Sandbox } from '../sandbox.ts'
import { until } from '../until.ts'
import type { Editor } from './editor.ts'
import { launch, testSettings, viewport } from './launch.ts'
import { packExtension } from './pack-extension.ts'

/**
 * One running editor that serves test after test. Each gets its own working copy, Radicle home and settings, and finds
 * no editor, draft, notification or filter of the one before.
 */
export class Workbench {
  private readonly sandbox = new Sandbox()
  private readonly folder = this.sandbox.folder('stage')
  private readonly workspace = join(this.folder, 'tests.code-workspace')
  /** Whose home the editor has between tests. */
  private readonly idle = new Peer(this.sandbox, 'idle')
  private openWindow: (path: string) => Promise<Editor>
  private editors: Editor[] = []
  private changedSettings: string[] = []

  async start(options): Promise<void> {
    writeFileSync(this.workspace, JSON.stringify({ folders: [{ path: this.sandbox.folder('empty') }] }))
    this.writeVariables(this.idle)
    const extensions = [packExtension(this.sandbox, join(import.meta.dirname, 'stage'))]
    const env = { ...this.idle.env, STAGE_FOLDER: this.folder }
    this.openWindow = await launch(this.sandbox, env, {}, { ...options, extensions })
    await this.another()
  }

  /** The newest window. */
  get editor(): Editor {
    return this.editors.at(-1)
  }

  /** Opens a second window on the same working copy. */
  readonly another = async (): Promise<Editor> => {
    this.editors.push(Object.assign(await this.openWindow(this.workspace), { another: this.another }))
    return this.editor
  }

  async enter({ peer, path }: Checkout, settings: object): Promise<Editor> {
    await this.become(peer, settings)
    await this.call('setFolders', [path])
    await expect(this.rows.first()).toBeVisible()
    return this.editor
  }

  async leave(): Promise<void> {
    for (const older of this.editors.splice(0, this.editors.length - 1)) await older.window.close()
    const { editor } = this
    if (await editor.dialog.isVisible()) await editor.keyboard.press('Escape')
    await this.call('run', 'workbench.action.closeQuickOpen', 'notifications.clearAll', 'workbench.action.closePanel')
    await this.call('closeEditors')
    // VS Code 1.96 lacks this command.
    await this.call('run', 'workbench.action.clearEditorHistoryWithoutConfirm').catch(() => undefined)
    await this.call('run', 'radicle.clearPatchFilter', 'radicle.clearIssueFilter')
    await editor.window.setViewportSize(viewport)
    await editor.ready()
    await editor.showView('Patches')
    for (const name of await editor.window.locator('.sidebar .pane-header.expanded h3.title').allTextContents())
      if (name !== 'Patches') await editor.showView(name, false)

    await this.call('setFolders', [])
    await expect(this.rows).toHaveCount(0)
    await this.become(this.idle, {})
    for (const file of globSync(join(editor.storageDir, 'drafts', '*', '*'))) rmSync(file, { force: true })
    await this.call('run', 'notifications.clearAll')
  }

  close(): Promise<void> {
    return this.sandbox.close()
  }

  private get rows() {
    return this.editor.view('Patches').getByRole('treeitem')
  }

  private writeVariables({ env: { HOME, RAD_HOME, GIT_CONFIG_GLOBAL } }: Peer): void {
    writeFileSync(join(this.folder, 'variables.json'), JSON.stringify({ HOME, RAD_HOME, GIT_CONFIG_GLOBAL }))
  }

  private async become(peer: Peer, settings: object): Promise<void> {
    this.editor.forgetLog()
    this.writeVariables(peer)
    const home = { 'radicle.advanced.pathToNodeHome': peer.home }
    await this.call('configure', { ...baseSettings, ...testSettings, ...settings, ...home }, this.changedSettings)
    this.changedSettings = Object.keys(settings)
    await until(`the extension to move to ${peer.home}`, () => this.editor.log.includes(`at home in ${peer.home}`))
  }

  private async call(...call: unknown[]): Promise<void> {
    const options = { socketPath: join(this.folder, 'stage.sock'), method: 'POST', agent: false }
    const send = () =>
      new Promise<{ error?: string }>((resolve, reject) => {
        request({ ...options, signal: AbortSignal.timeout(20_000) }, (response) => resolve(json(response)))
          .on('error', reject)
          .end(JSON.stringify(call))
      })
    // A window that has just loaded may not be listening yet, or may cancel a change of its settings.
    const { error } = await until(`the editor to answer ${call[0]}`, async () => {
      const answer = await send()
      return !answer.error?.startsWith('Canceled') && answer
    })
    if (error) throw new Error(error)
  }
}
