import { nidIn } from '../model/ids'
import { listOf, truncate } from '../model/text'
import { onChange, type Disposable } from '../system/reactive'
import type { Settings } from './settings'
import type { Ui } from './ui'

/** Names each entry of the trusted CI nodes that can never match a node. */
export function warnOfWrongNodes(settings: Settings, ui: Ui): Disposable {
  const wrong = () => settings.get('ci.trustedNodes').filter((node) => node.trim() !== '' && nidIn(node) === undefined)
  return onChange(
    () => (wrong().length === 0 ? '' : listOf(wrong().map((node) => `“${truncate(node, 80)}”`))),
    (named) => {
      if (named === '') return
      ui.warn(
        `Your list of trusted CI nodes has ${named}, which will be ignored. Each entry must hold one node id, which starts with z6Mk and has 48 characters.`,
        { 'Open Setting': () => ui.showSetting('ci.trustedNodes') },
      )
    },
  )
}
