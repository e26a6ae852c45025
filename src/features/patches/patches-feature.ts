import * as vscode from 'vscode'
import type { App, Feature } from '../../editor/app'
import { openInBrowser } from '../../editor/browser'
import { command } from '../../editor/commands'
import { mention, report } from '../../editor/notify'
import { pickPatch } from '../../app/pick'
import { updateSetting } from '../../app/settings'
import type { Target } from '../../app/commands/operand'
import { webLink } from '../../radicle/project'
import { patchList } from './patch-list'

export function patchesFeature(app: App): Feature {
  const { list, parts } = patchList(app)
  const { tree } = list
  const markViewed = async (target: Target, viewed: boolean) => {
    const { repository, patch } = await pickPatch(app, target)
    await app.viewed.set(repository.diffs, patch, target.path ?? '', viewed)
  }
  const linkTo = async (target: Target) => {
    const { repository, patch } = await pickPatch(app, target)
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
          markViewed(node.target ?? {}, state === vscode.TreeItemCheckboxState.Checked).catch((error: unknown) => {
            report(app.log, 'remember the file as viewed', error)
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
      refreshOnePatch: command('refresh the patch', async (target) => {
        const { repository, patch } = await pickPatch(app, target)
        await repository.patches.update([patch.id], true)
        await repository.reader.refresh()
      }),
      collapsePatches: command('collapse the patches', () =>
        vscode.commands.executeCommand('workbench.actions.treeView.radicle.patches.collapseAll'),
      ),
      showFlatList: command('change the list', () => updateSetting('patches.groupByTurn', false)),
      groupByTurn: command('change the list', () => updateSetting('patches.groupByTurn', undefined)),
      showFilesAsTree: command('change the list', () => updateSetting('patches.filesAsTree', true)),
      showFilesAsList: command('change the list', () => updateSetting('patches.filesAsTree', undefined)),
      setPatchAside: command('set the patch aside', async (target) => {
        const { repository, patch } = await pickPatch(app, target, (found, { turns }) => turns.isMine(found))
        await repository.turns.aside.add(patch, repository.turns.reason(patch))
      }),
      bringPatchBack: command('bring the patch back', async (target) => {
        const { repository, patch } = await pickPatch(app, target, (found, { turns }) =>
          turns.aside.has(found, turns.reason(found)),
        )
        await repository.turns.aside.remove(patch)
      }),
      filterPatches: command('filter the patches', () => list.askForFilter()),
      clearPatchFilter: command('clear the filter', () => (list.query.value = '')),
      revealPatch: command('show the patch in the list', async (target) => {
        const { patch } = await pickPatch(app, target)

        if (!tree.find(patch.id)) list.query.value = ''
        await vscode.commands.executeCommand('radicle.patches.focus')
        const node = tree.find(patch.id)
        if (node) await tree.view.reveal(node, { expand: true, focus: true })
      }),
      copyPatchId: command('copy the id', async (target) => copy((await pickPatch(app, target)).patch.id)),
      copyPatchLink: command('copy the link', async (target) => copy(await linkTo(target))),
      openPatchInBrowser: command('open the patch in the browser', async (target) =>
        openInBrowser(await linkTo(target)),
      ),
    },
  }
}
