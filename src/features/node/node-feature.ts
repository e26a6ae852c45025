import { shallowRef } from '@vue/reactivity'
import type { App } from '../../app/app'
import { nodeList } from '../../app/lists/node-rows'
import { radAgeNotice } from '../../app/rad-age'
import { damageNotices } from '../../app/tasks/blocking'
import type { Feature } from '../../editor/app'
import { Tree } from '../../editor/tree'

export function nodeFeature(app: App): Feature {
  const tree = shallowRef<Tree>()
  const isShown = () => tree.value?.visible.value ?? false
  const list = nodeList(app, isShown)
  tree.value = new Tree(app.scheduler, 'node', () => list.rows())
  return { parts: [tree.value, list, damageNotices(app), radAgeNotice(app, isShown)] }
}
