import { shallowRef } from '@vue/reactivity'
import { LRUCache } from 'lru-cache'
import * as vscode from 'vscode'
import type { Documents, PatchTab, WorkingTab } from '../../app/diffs/documents'
import type { Comparison, Source } from '../../app/diffs/sources'
import type { CobRef } from '../../model/cobs/cob'
import { openDiff, openDiffs } from './open'
import { addressOf, pathOf } from './uris'

type Known = PatchTab & { isWorking?: boolean }

function tabFor(
  { rid, patch, part }: Partial<Source>,
  path: string | undefined,
  isWorking: boolean,
): Known | undefined {
  if (rid === undefined || !patch) return undefined
  return { rid, id: patch.id, part: part ?? { revision: patch.revision }, path, isWorking }
}

/** Opens diffs, and knows which part of which patch each tab shows. */
export function patchTabs(
  pageInFront: () => CobRef | undefined,
): Pick<Documents, 'tabInFront' | 'workingTabs' | 'showDiff' | 'showDiffs'> {
  const { tabGroups } = vscode.window
  /** By a tab's title, since the API tells nothing else of a diff of images or of several files. */
  const opened = new LRUCache<string, Known>({ max: 100 })
  /** Until a tab has opened its title is not known, and a key pressed meanwhile must still be ours. */
  let opening: Known | undefined
  const changes = shallowRef(0)
  tabGroups.onDidChangeTabs(() => changes.value++)
  tabGroups.onDidChangeTabGroups(() => changes.value++)

  const shownIn = ({ input, label }: vscode.Tab): Known | undefined => {
    const isDiff = input instanceof vscode.TabInputTextDiff
    const uri = isDiff ? input.modified : input instanceof vscode.TabInputText ? input.uri : undefined
    const address = addressOf(uri) ?? addressOf(isDiff ? input.original : undefined)
    const own = address && tabFor(address, address.path, uri?.scheme === 'file')
    if (own) return { ...own, workingFile: pathOf(uri) }
    // The editor adds the number of files to a title.
    return opened.get(label) ?? opened.get(label.replace(/(?<=\)) \([^()]*\)$/, ''))
  }

  const open = async (comparison: Comparison, path: string | undefined, show: () => Promise<string | undefined>) => {
    const tab = (opening = tabFor(comparison.new, path, comparison.working !== undefined))
    try {
      const title = await show()
      if (title !== undefined) opened.set(title, tab)
    } finally {
      if (opening === tab) opening = undefined
      changes.value++
    }
  }

  const replacing =
    (tab: vscode.Tab): WorkingTab['replace'] =>
    async (holds, next) => {
      const [{ viewColumn }, inSight, preview, edited] = [tab.group, tab.isActive, tab.isPreview, tab.isDirty]
      const unsaved = vscode.workspace.textDocuments.filter(
        ({ isDirty, uri }) => edited && isDirty && uri.scheme === 'file' && holds(uri.fsPath),
      )
      // The editor asks nothing on closing a diff whose unsaved file is open in another tab.
      const plain = { viewColumn, preview: false, preserveFocus: !inSight, background: !inSight }
      for (const { uri } of unsaved) await vscode.commands.executeCommand('vscode.open', uri, plain)
      await tabGroups.close(tab, true)
      if (!next || !inSight || edited) return
      const { comparison, file } = next
      await open(comparison, file.path, () => openDiff(comparison, file, { viewColumn, preview, preserveFocus: true }))
    }

  return {
    tabInFront() {
      const [page] = [pageInFront(), changes.value]
      const tab = tabGroups.activeTabGroup.activeTab
      return opening ?? (tab?.input instanceof vscode.TabInputWebview ? page : tab && shownIn(tab))
    },
    workingTabs: () =>
      tabGroups.all
        .flatMap(({ tabs }) => tabs)
        .flatMap((tab) => {
          const shown = shownIn(tab)
          return shown?.isWorking ? { ...shown, replace: replacing(tab) } : []
        }),
    showDiff: (comparison, file, lines) => open(comparison, file.path, () => openDiff(comparison, file, { lines })),
    showDiffs: (comparison, files, about) => open(comparison, undefined, () => openDiffs(comparison, files, about)),
  }
}
