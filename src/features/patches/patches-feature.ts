import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { pickPatch } from '../../app/pick'
import { refreshEverything, setViewed } from '../../app/tasks/patch-list'
import type { Feature } from '../../editor/app'
import { patchesView } from './patches-view'

export function patchesFeature(app: App): Feature {
  const { list, tree, parts } = patchesView(app)
  const ticks = tree.view.onDidChangeCheckboxState(({ items }) => {
    for (const [node, state] of items) {
      const { rid = '', id = '', path = '' } = node.operand ?? {}
      setViewed(app, { rid, id, path }, state === vscode.TreeItemCheckboxState.Checked).catch((error: unknown) => {
        app.ui.report('remember the file as viewed', error)
      })
    }
  })
  return {
    parts: [...parts, ticks],
    commands: {
      refreshAllPatches: command('refresh the patches', () =>
        vscode.window.withProgress({ location: { viewId: 'radicle.patches' } }, () => refreshEverything(app)),
      ),
      collapsePatches: command('collapse the patches', () =>
        vscode.commands.executeCommand('workbench.actions.treeView.radicle.patches.collapseAll'),
      ),
      filterPatches: command('filter the patches', () => list.askForFilter()),
      clearPatchFilter: command('clear the filter', () => (list.query.value = '')),
      revealPatch: command('show the patch in the list', async (operand) => {
        const { patch } = await pickPatch(app, operand)
        if (!tree.find(patch.id)) list.query.value = ''
        await vscode.commands.executeCommand('radicle.patches.focus')
        const node = tree.find(patch.id)
        if (node) await tree.view.reveal(node, { expand: true, focus: true })
      }),
    },
  }
}
