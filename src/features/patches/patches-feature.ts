import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import { pickPatch } from '../../app/pick'
import type { Feature } from '../../editor/app'
import { openInBrowser } from '../../editor/browser'
import { mention } from '../../editor/notify'
import { webLink } from '../../radicle/project'
import { patchesView } from './patches-view'

export function patchesFeature(app: App): Feature {
  const { list, tree, parts } = patchesView(app)
  const markViewed = async (operand: Operand, viewed: boolean) => {
    const { repository, patch } = await pickPatch(app, operand)
    await app.viewed.set(repository.diffs, patch, operand.path ?? '', viewed)
  }
  const linkTo = async (operand: Operand) => {
    const { repository, patch } = await pickPatch(app, operand)
    return webLink(repository.profile.rad, repository.rid, `/patches/${patch.id}`)
  }
  const copy = async (text: string) => {
    await vscode.env.clipboard.writeText(text)
    mention(`Copied ${text}`)
  }

  return {
    parts: [
      ...parts,
      tree.view.onDidChangeCheckboxState(({ items }) => {
        for (const [node, state] of items) {
          markViewed(node.operand ?? {}, state === vscode.TreeItemCheckboxState.Checked).catch((error: unknown) => {
            app.ui.report('remember the file as viewed', error)
          })
        }
      }),
    ],
    commands: {
      refreshAllPatches: command('refresh the patches', () =>
        vscode.window.withProgress({ location: { viewId: 'radicle.patches' } }, async () => {
          await Promise.all([app.installation.detect(), app.workspace.discover()])
          await Promise.all(app.workspace.repositories.value.map((repository) => repository.refreshAll()))
        }),
      ),
      refreshOnePatch: command('refresh the patch', async (operand) => {
        const { repository, patch } = await pickPatch(app, operand)
        await repository.patches.update([patch.id], true)
        await repository.reader.refresh()
      }),
      collapsePatches: command('collapse the patches', () =>
        vscode.commands.executeCommand('workbench.actions.treeView.radicle.patches.collapseAll'),
      ),
      showFlatList: command('change the list', () => app.settings.set('patches.groupByTurn', false)),
      groupByTurn: command('change the list', () => app.settings.set('patches.groupByTurn', undefined)),
      showFilesAsTree: command('change the list', () => app.settings.set('patches.filesAsTree', true)),
      showFilesAsList: command('change the list', () => app.settings.set('patches.filesAsTree', undefined)),
      setPatchAside: command('set the patch aside', async (operand) => {
        const { repository, patch } = await pickPatch(app, operand, (found, { turns }) => turns.isMine(found))
        await repository.turns.aside.add(patch, repository.turns.reason(patch))
      }),
      bringPatchBack: command('bring the patch back', async (operand) => {
        const { repository, patch } = await pickPatch(app, operand, (found, { turns }) =>
          turns.aside.has(found, turns.reason(found)),
        )
        await repository.turns.aside.remove(patch)
      }),
      filterPatches: command('filter the patches', () => list.askForFilter()),
      clearPatchFilter: command('clear the filter', () => (list.query.value = '')),
      revealPatch: command('show the patch in the list', async (operand) => {
        const { patch } = await pickPatch(app, operand)

        if (!tree.find(patch.id)) list.query.value = ''
        await vscode.commands.executeCommand('radicle.patches.focus')
        const node = tree.find(patch.id)
        if (node) await tree.view.reveal(node, { expand: true, focus: true })
      }),
      copyPatchId: command('copy the id', async (operand) => copy((await pickPatch(app, operand)).patch.id)),
      copyPatchLink: command('copy the link', async (operand) => copy(await linkTo(operand))),
      openPatchInBrowser: command('open the patch in the browser', async (operand) =>
        openInBrowser(await linkTo(operand)),
      ),
    },
  }
}
