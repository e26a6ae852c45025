import type { CobKind } from '../../model/cobs/cob'
import type { Patch } from '../../model/cobs/patch'
import { count } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { commandOnRows, pickSeveral } from '../commands/several'
import { orders, type Order } from '../lists/order'
import { pickPatch } from '../pick'
import { bringBack, patchLink, refreshPatches, setAside } from '../tasks/patch-list'

export function patchesHandlers(app: App): Handlers {
  const { ui, settings } = app
  const pick = async (operands: Operand[], fits?: (patch: Patch, from: Repository) => boolean, none?: string) =>
    (await pickSeveral(app, 'patch', operands, fits, none)).map(({ repository, cob }) => repository.refOf(cob))
  const copy = async (noun: string, lines: readonly string[]) => {
    await ui.copy(lines.join('\n'))
    ui.mention(`Copied ${lines.length > 1 ? count(lines.length, noun) : lines.join()}`)
  }
  const copyIds = (kind: CobKind) =>
    commandOnRows('copy the id', async (operands) => {
      const ids = (await pickSeveral(app, kind, operands)).map(({ cob }) => cob.id)
      await copy('id', ids)
    })
  return {
    refreshOnePatch: commandOnRows('refresh the patch', async (operands) => refreshPatches(app, await pick(operands))),
    showFlatList: command('change the list', () => settings.set('patches.groupByTurn', false)),
    groupByTurn: command('change the list', () => settings.set('patches.groupByTurn', undefined)),
    showFilesAsTree: command('change the list', () => settings.set('patches.filesAsTree', true)),
    showFilesAsList: command('change the list', () => settings.set('patches.filesAsTree', undefined)),
    sortPatches: command('sort the patches', async () => {
      const choices = (Object.keys(orders) as Order[]).map((value) => ({
        value,
        label: orders[value].label,
        description: orders[value].first,
        icon: value === settings.get('patches.sortBy') ? 'check' : 'blank',
      }))
      const order = await ui.choose('Sort the patches in each group by', choices)
      await settings.set('patches.sortBy', order === 'activity' ? undefined : order)
    }),
    setPatchAside: commandOnRows('set the patch aside', async (operands) => {
      const refs = await pick(operands, (patch, { turns }) => turns.isMine(patch), 'No patch is waiting for you.')
      await Promise.all(refs.map((ref) => setAside(app, ref)))
      if (refs.length > 1) ui.mention(`Set ${refs.length} patches aside.`)
    }),
    bringPatchBack: commandOnRows('bring the patch back', async (operands) => {
      const refs = await pick(operands, (patch, { turns }) => turns.isAside(patch), 'No patch is set aside.')
      await Promise.all(refs.map((ref) => bringBack(app, ref)))
      if (refs.length > 1) ui.mention(`Brought ${refs.length} patches back.`)
    }),
    copyPatchId: copyIds('patch'),
    copyIssueId: copyIds('issue'),
    copyPatchLink: commandOnRows('copy the link', async (operands) =>
      copy('link', await Promise.all((await pick(operands)).map((ref) => patchLink(app, ref)))),
    ),
    openPatchInBrowser: command('open the patch in the browser', async (operand) => {
      const { repository, patch } = await pickPatch(app, operand)
      await ui.openInBrowser(await patchLink(app, repository.refOf(patch)))
    }),
  }
}
