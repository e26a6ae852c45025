import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { pickPatch } from '../pick'
import { bringBack, patchLink, refreshPatch, setAside } from '../tasks/patch-list'

export function patchesHandlers(app: App): Handlers {
  const { ui, settings } = app
  const pick = async (...how: [Parameters<typeof pickPatch>[1], Parameters<typeof pickPatch>[2]?]) => {
    const { repository, patch } = await pickPatch(app, ...how)
    return repository.refOf(patch)
  }
  const copy = async (text: string) => {
    await ui.copy(text)
    ui.mention(`Copied ${text}`)
  }
  return {
    refreshOnePatch: command('refresh the patch', async (operand) => refreshPatch(app, await pick(operand))),
    showFlatList: command('change the list', () => settings.set('patches.groupByTurn', false)),
    groupByTurn: command('change the list', () => settings.set('patches.groupByTurn', undefined)),
    showFilesAsTree: command('change the list', () => settings.set('patches.filesAsTree', true)),
    showFilesAsList: command('change the list', () => settings.set('patches.filesAsTree', undefined)),
    setPatchAside: command('set the patch aside', async (operand) =>
      setAside(app, await pick(operand, (patch, { turns }) => turns.isMine(patch))),
    ),
    bringPatchBack: command('bring the patch back', async (operand) =>
      bringBack(app, await pick(operand, (patch, { turns }) => turns.aside.has(patch, turns.reason(patch)))),
    ),
    copyPatchId: command('copy the id', async (operand) => copy((await pick(operand)).id)),
    copyPatchLink: command('copy the link', async (operand) => copy(await patchLink(app, await pick(operand)))),
    openPatchInBrowser: command('open the patch in the browser', async (operand) =>
      ui.openInBrowser(await patchLink(app, await pick(operand))),
    ),
  }
}
