import { findRevision, revisionAt } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import { coalesce, onChange, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { changesAt, diffIn, requirePatch } from './diff-ref'
import type { WorkingTab } from './documents'
import { copyHolding, pathIn } from './working-file'

async function replaceIfLeft(app: App, tab: WorkingTab): Promise<void> {
  const diff = diffIn(app, tab)
  if (!diff) return
  const { repository, patch } = requirePatch(app, diff)
  if (!repository.project.value) return
  const copy = repository.checkouts.byPatch.value.get(patch.id)
  if (copy && revisionAt(patch, copy.head.value?.commit).head === findRevision(patch, diff.part.revision)?.head) return
  // The tab must go even if its revision was withdrawn. Any unsaved file may then be one of its own.
  const changes = await changesAt(app, diff).catch(() => undefined)
  const holds = (file: string) => {
    if (tab.workingFile !== undefined) return file === tab.workingFile
    const root = copyHolding(repository.copies.value, file)?.root
    return root !== undefined && (changes?.files.some(({ path }) => path === pathIn(root, file)) ?? true)
  }
  const file = changes?.files.find(({ path }) => path === diff.path)
  await tab.replace(holds, changes && file && { comparison: changes.comparison, file })
}

/**
 * A diff of working files would show another branch under the patch's name once that is checked out. It is closed, and
 * if one file was in sight the patch's own version takes its place. Unsaved edits move to a plain editor.
 */
export function replaceDiffsLeftBehind(app: App): Disposable {
  const replaceAll = coalesce(async () => {
    for (const tab of app.ui.workingTabs())
      await replaceIfLeft(app, tab).catch((error: unknown) => {
        app.log.warn(`Could not replace a diff: ${messageOf(error)}`)
      })
  })
  return onChange(
    () =>
      app.workspace.repositories.value
        .flatMap(({ copies, patches }) => [
          patches.loaded.value,
          ...copies.value.map(({ head }) => JSON.stringify(head.value)),
        ])
        .join(),
    () => void replaceAll(),
  )
}
