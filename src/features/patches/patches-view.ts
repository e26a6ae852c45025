import type { App } from '../../app/app'
import { patchList, turnCount } from '../../app/lists/patch-list'
import { listView } from '../../editor/list-view'
import { count } from '../../model/text'
import { onChange } from '../../system/reactive'

/** The Patches view and its badge. */
export function patchesView(app: App) {
  const list = patchList(app, (): boolean => tree.isTouched.value)
  const { tree, parts } = listView(app, list)
  parts.push(
    onChange(
      () => turnCount(app),
      (value) => {
        tree.view.badge = value > 0 ? { value, tooltip: `Your turn on ${count(value, 'patch', 'patches')}` } : undefined
      },
    ),
  )
  return { list, tree, parts }
}
