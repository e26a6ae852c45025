import { shallowRef } from '@vue/reactivity'
import type { App } from '../../app/app'
import { gitAnswers, patchList, turnCount } from '../../app/lists/patch-list'
import { listView } from '../../editor/list-view'
import { count } from '../../model/text'
import { coalesce, onChange } from '../../system/reactive'

/** The Patches view and its badge. */
export function patchesView(app: App) {
  /** What git works out arrives late and unasked, so it regroups the rows only while no one is at them. */
  const regroupings = shallowRef(0)
  const list = patchList(app, () => regroupings.value)
  const { tree, parts } = listView(app, list)
  const regroup = coalesce(async () => {
    await tree.leftAlone()
    regroupings.value++
  })
  parts.push(
    onChange(
      () => gitAnswers(app),
      () => void regroup(),
    ),
    onChange(
      () => turnCount(app),
      (value) => {
        tree.view.badge = value > 0 ? { value, tooltip: `Your turn on ${count(value, 'patch', 'patches')}` } : undefined
      },
    ),
  )
  return { list, tree, parts }
}
