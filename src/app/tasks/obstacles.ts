import { stash } from '../../git/branches'
import { listOf } from '../../model/text'
import type { WorkingCopy } from '../../state/working-copy'
import type { CheckoutResult } from '../../writing/checkout'
import type { App } from '../app'
import type { Buttons } from '../ui'

/** Tells how a change of branch went: names what was in the way, and offers ways round it. Gives whether it is done. */
export function explain(
  { ui }: App,
  copy: WorkingCopy,
  result: CheckoutResult,
  retry: () => unknown,
  more: Buttons = {},
): boolean {
  if (result.type === 'held') {
    ui.warn(`The branch ${result.branch} is checked out in the worktree ${result.worktree}.`, {
      'Open Worktree': () => ui.openFolder(result.worktree, true),
    })
  } else if (result.type === 'in-the-way') {
    const stashAndRetry = async () => {
      try {
        await copy.exclusively(() => stash(copy.git, 'Stashed by Radicle Patches'))
        ui.inform('Your changes are in the latest stash. “Git: Pop Latest Stash” brings them back.')
        await retry()
      } catch (error) {
        ui.report('stash your changes', error)
      }
    }
    ui.warn(`Your changes to ${listOf(result.files)} are in the way, so nothing was changed.`, {
      Stash: stashAndRetry,
      ...more,
      'Source Control': () => ui.showSourceControl(),
    })
  } else {
    const { kept, pointers, unfiltered } = result
    if (kept.length > 0) ui.inform(`Your own commits are kept on the branch ${listOf(kept)}.`)
    if (pointers.length > 0) {
      const [holds, its] = pointers.length > 1 ? ['hold Git LFS pointers', 'their'] : ['holds a Git LFS pointer', 'its']
      ui.warn(
        `${listOf(pointers)} ${holds} in place of ${its} content, which Git LFS did not supply. Radicle does not carry it; “git lfs pull” fetches it from an LFS server.`,
      )
    } else if (unfiltered) {
      ui.warn('One of your git filters failed, so its files were checked out unfiltered, as they are stored.')
    }
  }
  return result.type === 'done'
}
