import type { App } from '../app/app'
import type { CobList } from '../app/lists/cob-list'
import type { CobKind } from '../model/cobs/cob'
import { autorun, onChange, type Disposable } from '../system/reactive'
import { setContext } from './commands'
import { Tree } from './tree'

/** Shows a list in the view that is named after it. `parts` include the tree. */
export function listView<K extends CobKind>(app: App, list: CobList<K>): { tree: Tree; parts: Disposable[] } {
  const { kind, plural } = list.list
  const tree = new Tree(
    app.scheduler,
    plural,
    () => list.rows(),
    () => app.workspace.hasRows(kind),
  )
  const parts = [
    tree,
    // Even the same words count as a change of the view, after which the editor holds rows back for 200 ms.
    autorun(() => {
      const summary = list.summary()
      if (summary !== (tree.view.description ?? '')) tree.view.description = summary
    }),
    autorun(() => {
      const message = list.message()
      if (message !== (tree.view.message ?? '')) tree.view.message = message
    }),
    onChange(
      () => list.query.value !== '',
      (isFiltered) => {
        setContext(`${plural}Filtered`, isFiltered)
      },
    ),
  ]
  return { tree, parts }
}
