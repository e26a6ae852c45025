import type { App } from '../../app/app'
import { diffInFront } from '../../app/diffs/diff-ref'
import { replaceDiffsLeftBehind } from '../../app/diffs/left-behind'
import type { Feature } from '../../editor/app'
import { setContext } from '../../editor/commands'
import { onChange } from '../../system/reactive'
import { registerFileSystem } from './file-system'

export function diffFeature(app: App): Feature {
  const inPatch = onChange(
    () => diffInFront(app) !== undefined,
    (value) => {
      setContext('inPatch', value)
    },
  )
  return { parts: [registerFileSystem(app), replaceDiffsLeftBehind(app), inPatch] }
}
