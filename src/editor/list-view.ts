import type { App } from '../app/app'
import type { CobList } from '../app/lists/cob-list'
import type { CobKind } from '../model/cobs/cob'
import { autorun, onChange, type Disposable } from '../system/reactive'
import { setContext } from './commands'
import { Tree } from './tree'

/** Shows a list in the view that is named after it. `parts` include the tree. */
export function listView<K extends CobKind>(app: App, list: CobList<K>): { tree: Tree; parts: Disposable[] } {
  const { kind, plural } = list.list
  const { workspace } = app
  const tree = new Tree(app.scheduler, plural, () => list.rows(), {
    hasRows: () => workspace.hasRows(kind),
    isWhole: () => workspace.settled && workspace.repositories.value.every(({ reader }) => reader.hasRead),
    message: () => list.message(),
  })
  const parts = [
    tree,
    // Even the same words have the window lay out the view's title again.
    autorun(() => {
      const summary = list.summary()
      if (summary !== (tree.view.description ?? '')) tree.view.description = summary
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
