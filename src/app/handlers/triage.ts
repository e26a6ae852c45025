import type { Patch } from '../../model/cobs/patch'
import { mayChangeStatus } from '../../model/cobs/permissions'
import { Failure } from '../../model/failure'
import { append } from '../../model/grouping'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { recordOf, type CommandName } from '../commands/all'
import { runCommand, type Handlers } from '../commands/handler'
import { commandOnRows, pickSeveral } from '../commands/several'
import { repositoriesFor } from '../pick'
import { queuePatches } from '../queue/joining'
import { amountOf } from '../tasks/in-bulk'
import { landedIn, markLanded } from '../tasks/landed'
import { editingHandlers } from './editing'
import { patchesHandlers } from './patches'

type Fits = (patch: Patch, repository: Repository) => boolean

const mayMark: Fits = (patch, { turns }) => turns.mayMarkMerged(patch)
const mayQueue: Fits = (patch, { turns }) => turns.mayQueue(patch)
const mayBecome =
  (status: Patch['status']): Fits =>
  (patch, { actor }) =>
    patch.status !== status && mayChangeStatus(actor, patch)

/** What can be done to several patches, and to which. */
const actions: [CommandName, Fits][] = [
  ['testAndMergePatches', mayQueue],
  ['markAsMerged', mayMark],
  ['archivePatch', mayBecome('archived')],
  ['editLabels', (_, { actor }) => actor.isDelegate],
  ['editAssignees', (_, { actor }) => actor.isDelegate],
  ['setPatchAside', (patch, { turns }) => turns.isMine(patch)],
  ['bringPatchBack', (patch, { turns }) => turns.isAside(patch)],
  ['draftizePatch', mayBecome('draft')],
  ['openPatch', mayBecome('open')],
  ['copyPatchId', () => true],
  ['copyPatchLink', () => true],
]

const noneLanded = 'No patch has landed that you could mark as merged.'

export function triageHandlers(app: App): Handlers {
  const own: Handlers = {
    testAndMergePatches: commandOnRows('test and merge', async (operands) => {
      const items = await pickSeveral(app, 'patch', operands, mayQueue, 'There is no open patch that you could merge.')
      const ids = new Map<Repository, string[]>()
      for (const { repository, cob } of items) append(ids, repository, cob.id)
      for (const [repository, own] of ids) await queuePatches(app, repository, own)
    }),
    markAsMerged: commandOnRows('mark the patch as merged', async (operands) =>
      markLanded(app, await pickSeveral(app, 'patch', operands, mayMark, noneLanded)),
    ),
    // A group's row names the patches that it shows, which under a filter are not all.
    markAllAsMerged: commandOnRows('mark the patches as merged', async (operands) => {
      const [first = {}] = operands
      const items =
        first.id === undefined
          ? await landedIn(app, repositoriesFor(app, first))
          : await pickSeveral(app, 'patch', operands)
      if (items.length === 0) throw new Failure('invalid', noneLanded)
      await markLanded(app, items)
    }),
  }
  const handlers = { ...editingHandlers(app), ...patchesHandlers(app), ...own }
  return {
    ...own,
    // The editor's menu holds only what every selected row offers, which is nothing once a heading is among them.
    changeSelectedPatches: commandOnRows('change the selected patches', async (operands) => {
      const items = await pickSeveral(app, 'patch', operands)
      const choices = actions.flatMap(([name, fits]) => {
        const refs = items.flatMap(({ repository, cob }) => (fits(cob, repository) ? repository.refOf(cob) : []))
        const description = refs.length < items.length ? `applies to ${refs.length} of them` : undefined
        return refs.length > 0 ? { value: { name, refs }, label: recordOf(name).title, description } : []
      })
      const { name, refs } = await app.ui.choose(`What should be done with ${amountOf(items)}?`, choices)
      const handler = handlers[name]
      if (handler) await runCommand(app, name, handler, refs)
    }),
  }
}
