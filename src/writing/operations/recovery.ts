import { messageOf } from '../../model/failure'
import type { Workspace } from '../../state/workspace'
import { FileWatch } from '../../system/file-watch'
import { coalesce, disposeAll, onChange, type Disposable } from '../../system/reactive'
import type { WriteQueue } from '../write-queue'
import { noticeUnfinished } from './perform'

/** Keeps `queue.unfinished` true: at a start, and whenever another window saves, finishes or gives up an operation. */
export function watchUnfinished(queue: WriteQueue, workspace: Workspace): Disposable {
  const { log, scheduler, operations } = queue.context
  const notice = coalesce(async () => {
    for (const repository of workspace.all.value) {
      const shown = queue.unfinished.value.filter(({ rid }) => rid === repository.rid)
      try {
        if (JSON.stringify(await queue.savedFor(repository)) !== JSON.stringify(shown) && !queue.isHolding(repository))
          await noticeUnfinished(queue, repository)
      } catch (error) {
        log.warn(`Could not look for unfinished writes: ${messageOf(error)}`)
      }
    }
  })
  const parts = [
    new FileWatch(scheduler, () => [operations.folder], notice),
    onChange(
      () => workspace.all.value,
      () => void notice(),
    ),
  ]
  return {
    dispose: () => {
      disposeAll(parts)
    },
  }
}
