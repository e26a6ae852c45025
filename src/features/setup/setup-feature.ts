import * as vscode from 'vscode'
import { command } from '../../app/commands/handler'
import { setupNotices, setupStage } from '../../app/setup-stage'
import type { EditorApp, Feature } from '../../editor/app'
import { setContext } from '../../editor/commands'
import { menuContext } from '../../editor/menu-context'
import { onChange } from '../../system/reactive'

async function openWalkthrough({ context, installation, workspace }: EditorApp): Promise<void> {
  const id = `${context.extension.id}#radicle.start`
  await vscode.commands.executeCommand('workbench.action.openWalkthrough', id)
  // The editor ticks only what becomes true after it has first shown a walkthrough.
  const done = {
    'radicle.install': ['ready', 'no-profile'].includes(installation.setup.value.type),
    'radicle.identity': installation.profile,
    'radicle.repository': workspace.repositories.value.length > 0,
  }
  for (const [step] of Object.entries(done).filter(([, isDone]) => isDone))
    await vscode.commands.executeCommand('welcome.markStepComplete', `${id}#${step}`).then(undefined, () => undefined)
}

/** Tells the editor what its menus and welcome views depend on, and the app what changes in the editor. */
export function setupFeature(app: EditorApp): Feature {
  const { installation, workspace, context } = app
  let wasFocused = vscode.window.state.focused
  return {
    parts: [
      ...menuContext(app),
      ...setupNotices(app),
      onChange(
        () => setupStage(app),
        (value) => {
          setContext('stage', value)
        },
      ),
      vscode.workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration('radicle.advanced') && installation.detect(),
      ),
      vscode.workspace.onDidChangeWorkspaceFolders(workspace.discover),
      // Catches up where a file system has no working watchers.
      vscode.window.onDidChangeWindowState(({ focused }) => {
        if (focused && !wasFocused) app.scheduler.pollNow()
        wasFocused = focused
      }),
      context.secrets.onDidChange(async ({ key }) => {
        if ((await context.secrets.get(key)) === undefined) app.signer.forgetInMemory()
      }),
    ],
    commands: { openWalkthrough: command('open the walkthrough', () => openWalkthrough(app)) },
  }
}
