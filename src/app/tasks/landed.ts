import { isActive } from '../../model/cobs/patch'
import { count } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { Picked } from '../pick'
import { confirmAll, inBulk, type Wording } from './in-bulk'
import { markAsMerged } from './mark-merged'

const judgingMs = 60_000

/** The patches that have landed as git has it now, and that the user may mark as merged. */
export async function landedIn(
  { ui, scheduler }: App,
  repositories: readonly Repository[],
): Promise<Picked<'patch'>[]> {
  const found: Picked<'patch'>[] = []
  for (const repository of repositories) {
    const { reader, patches, mergeFacts, turns, people } = repository
    const active = () => patches.all.value.filter((patch) => isActive(patch) && !people.isBlocked(patch.author))
    await ui.busy('Looking for patches that have landed', async () => {
      await reader.refresh()
      await mergeFacts.settle()
      await scheduler.until(() => active().filter((patch) => mergeFacts.isJudging(patch)).length === 0, judgingMs)
    })
    for (const cob of active()) if (turns.mayMarkMerged(cob)) found.push({ repository, cob })
  }
  return found
}

/** Asks once, and then marks each patch of which git still says that it has landed. */
export async function markLanded(app: App, items: readonly Picked<'patch'>[]): Promise<void> {
  let waiting = 0
  const words: Wording = {
    act: (what) => `mark ${what} as merged`,
    doing: (what) => `Marking ${what} as merged`,
    done: (what) => `Marked ${what} as merged`,
    caveat: () =>
      waiting > 0 ? `${count(waiting, 'stays', 'stay')} open until more delegates have done the same.` : undefined,
  }
  const branches = new Set(items.map(({ repository, cob }) => repository.targetBranchOf(cob)))
  const target = branches.size === 1 ? [...branches].join() : 'their target branches'
  const note = `The changes are on ${target} already, so no commit is added. This cannot be undone.`
  if (!(await confirmAll(app, items, words, 'Mark as Merged', note))) return
  await inBulk(app, items, words, async ({ repository, cob }) => {
    // Marking a patch also marks those that it is stacked on.
    if (repository.patches.get(cob.id)?.status === 'merged') return
    if ((await markAsMerged(app, repository.refOf(cob))) === 'waiting') waiting++
  })
}
