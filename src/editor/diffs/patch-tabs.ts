import { shallowRef } from '@vue/reactivity'
import { LRUCache } from 'lru-cache'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import type { Operand } from '../../app/commands/operand'
import { changesOf, requireRevision, type Changes } from '../../app/diffs/changes'
import type { Comparison, Part } from '../../app/diffs/sources'
import { inReadingOrder } from '../../compare/reading-order'
import { messageMode, type ChangedFile } from '../../model/changes/change'
import type { CobRef } from '../../model/cobs/cob'
import { currentRevision, type Patch } from '../../model/cobs/patch'
import type { Repository } from '../../state/repository'
import type { WorkingCopy } from '../../state/working-copy'
import { disposeAll, onChange, type Disposable } from '../../system/reactive'
import { setContext } from '../commands'
import { warn } from '../notify'
import { openDiff, openDiffs, type Opening } from './open'
import { addressOf } from './uris'
import { copyHolding, pathIn } from './working-file'

/** Where in a patch the reader is. It has no path on the patch's page, or among several diffs in one tab. */
export interface Position {
  repository: Repository
  patch: Patch
  part: Part
  path?: string | undefined
  /** Whether the tab shows working files in place of the patch's own. */
  isWorking?: boolean
}

interface Address extends Partial<Pick<Position, 'part' | 'path' | 'isWorking'>> {
  rid: string
  id: string
}

function addressIn({ input }: vscode.Tab, copies: readonly WorkingCopy[]): Address | undefined {
  const isDiff = input instanceof vscode.TabInputTextDiff
  const shown = isDiff ? input.modified : input instanceof vscode.TabInputText ? input.uri : undefined
  const { rid, patch, part, path } = addressOf(shown) ?? addressOf(isDiff ? input.original : undefined) ?? {}
  if (!shown || rid === undefined || !patch) return undefined
  const copy = copyHolding(copies, shown)
  const file = { path: copy ? pathIn(copy.root, shown) : path, isWorking: shown.scheme === 'file' }
  return { rid, id: patch.id, part: part ?? { revision: patch.revision }, ...file }
}

/** Opens the parts of a patch, and knows which of them is in front. */
export class PatchTabs {
  /** By a tab's title, since the API tells nothing else of a diff of images or of several files. */
  private readonly opened = new LRUCache<string, Address>({ max: 100 })
  /** Until a tab has opened its title is not known, and a key pressed meanwhile must still be ours. */
  private opening: Address | undefined
  private readonly changes = shallowRef(0)
  private readonly parts: Disposable[]

  constructor(
    private readonly app: App,
    private readonly pageInFront: () => CobRef | undefined,
  ) {
    const { tabGroups } = vscode.window
    this.parts = [
      tabGroups.onDidChangeTabs(() => this.changes.value++),
      tabGroups.onDidChangeTabGroups(() => this.changes.value++),
      onChange(
        () => this.position?.patch.id,
        (id) => {
          app.patchInFront = id
          setContext('inPatch', id !== undefined)
        },
      ),
    ]
  }

  /** Read reactively. */
  get position(): Position | undefined {
    const [page] = [this.pageInFront(), this.changes.value]
    const tab = vscode.window.tabGroups.activeTabGroup.activeTab
    if (this.opening) return this.positionAt(this.opening)
    return tab?.input instanceof vscode.TabInputWebview ? this.positionAt(page) : tab && this.positionOf(tab)
  }

  positionOf(tab: vscode.Tab): Position | undefined {
    // The editor adds the number of files to a title.
    const title = tab.label.replace(/(?<=\)) \([^()]*\)$/, '')
    const own = addressIn(tab, this.app.workspace.copies.value ?? [])
    return this.positionAt(own ?? this.opened.get(tab.label) ?? this.opened.get(title))
  }

  /** A command that names no patch means the one in front. */
  orInFront(operand: Operand): Operand {
    const here = operand.id === undefined ? this.position : undefined
    return here ? { ...here.repository.refOf(here.patch), revision: here.part.revision } : operand
  }

  /** With the files in the order in which the list shows them. */
  async changesAt({ repository, patch, part }: Position): Promise<Changes> {
    const changes = await changesOf(repository, patch, part)
    const isMessage = (file: ChangedFile) => file.new?.mode === messageMode
    const { head } = requireRevision(patch, part.revision)
    const files = changes.files.filter((file) => !isMessage(file))
    const ordered = await inReadingOrder(repository.diffs, head, files, this.app.settings.get('patches.filesAsTree'))
    return { ...changes, files: [...changes.files.filter(isMessage), ...ordered] }
  }

  async openFile(at: Position, { comparison }: Changes, file: ChangedFile, how?: Opening): Promise<void> {
    await this.open({ ...at, path: file.path }, comparison, () => openDiff(comparison, file, how))
  }

  async openAll(at: Position): Promise<void> {
    const { comparison, files, about, caveat } = await this.changesAt(at)
    if (caveat !== undefined) warn(caveat)
    await this.open({ ...at, path: undefined }, comparison, () => openDiffs(comparison, files, about))
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private positionAt(address: Address | undefined): Position | undefined {
    const repository = address && this.app.workspace.find(address.rid)
    const patch = address && repository?.patches.get(address.id)
    if (!repository || !patch) return undefined
    const { part = { revision: currentRevision(patch).id }, path, isWorking = false } = address
    return { repository, patch, part, path, isWorking }
  }

  private async open(
    { repository, patch, part, path }: Position,
    { working }: Comparison,
    show: () => Promise<string | undefined>,
  ): Promise<void> {
    const address = (this.opening = { rid: repository.rid, id: patch.id, part, path, isWorking: working !== undefined })
    try {
      const title = await show()
      if (title !== undefined) this.opened.set(title, address)
    } finally {
      if (this.opening === address) this.opening = undefined
      this.changes.value++
    }
  }
}
