import { shallowRef } from '@vue/reactivity'
import { LRUCache } from 'lru-cache'
import * as vscode from 'vscode'
import { inReadingOrder } from '../../compare/reading-order'
import type { App } from '../../editor/app'
import { setContext } from '../../editor/commands'
import { warn } from '../../editor/notify'
import type { Target } from '../../editor/target'
import { messageMode, type ChangedFile } from '../../model/change'
import type { CobRef } from '../../model/cob'
import { currentRevision, type Patch } from '../../model/patch'
import type { Repository } from '../../state/repository'
import { disposeAll, onChange, type Disposable } from '../../system/reactive'
import { changesOf, requireRevision, type Changes } from './changes'
import { openDiff, openDiffs, type Opening } from './open'
import { addressOf, type Part } from './uris'

/** Where in a patch the reader is. It has no path on the patch's page, or among several diffs in one tab. */
export interface Position {
  repository: Repository
  patch: Patch
  part: Part
  path?: string | undefined
}

interface Address {
  rid: string
  id: string
  part?: Part
  path?: string | undefined
}

function addressIn({ input }: vscode.Tab): Address | undefined {
  const uris =
    input instanceof vscode.TabInputTextDiff
      ? [input.modified, input.original]
      : input instanceof vscode.TabInputText
        ? [input.uri]
        : []
  const { rid, patch, part, path } = uris.map(addressOf).find(Boolean) ?? {}
  return rid === undefined || !patch
    ? undefined
    : { rid, id: patch.id, part: part ?? { revision: patch.revision }, path }
}

/** Opens the parts of a patch, and knows which of them is in front. */
export class Reader {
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
    const address: Address | undefined =
      this.opening ?? (tab?.input instanceof vscode.TabInputWebview ? page : tab && this.addressOf(tab))
    const repository = address && this.app.workspace.find(address.rid)
    const patch = address && repository?.patches.get(address.id)
    if (!repository || !patch) return undefined
    return { repository, patch, part: address.part ?? { revision: currentRevision(patch).id }, path: address.path }
  }

  /** A command that names no patch means the one in front. */
  orInFront(target: Target): Target {
    const here = target.id === undefined ? this.position : undefined
    return here ? { ...here.repository.refOf(here.patch), revision: here.part.revision } : target
  }

  /** With the files in the order in which the list shows them. */
  async changesAt({ repository, patch, part }: Position): Promise<Changes> {
    const changes = await changesOf(repository, patch, part)
    const isMessage = (file: ChangedFile) => file.new?.mode === messageMode
    const { head } = requireRevision(patch, part.revision)
    const files = changes.files.filter((file) => !isMessage(file))
    const ordered = await inReadingOrder(repository.diffs, head, files, this.app.filesAsTree())
    return { ...changes, files: [...changes.files.filter(isMessage), ...ordered] }
  }

  async openFile(at: Position, { comparison }: Changes, file: ChangedFile, how?: Opening): Promise<void> {
    await this.open({ ...at, path: file.path }, () => openDiff(comparison, file, how))
  }

  async openAll(at: Position): Promise<void> {
    const { comparison, files, about, caveat } = await this.changesAt(at)
    if (caveat !== undefined) warn(caveat)
    await this.open({ ...at, path: undefined }, () => openDiffs(comparison, files, about))
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private addressOf(tab: vscode.Tab): Address | undefined {
    // The editor adds the number of files to a title.
    const title = tab.label.replace(/(?<=\)) \([^()]*\)$/, '')
    return addressIn(tab) ?? this.opened.get(tab.label) ?? this.opened.get(title)
  }

  private async open(
    { repository, patch, part, path }: Position,
    show: () => Promise<string | undefined>,
  ): Promise<void> {
    const address = (this.opening = { rid: repository.rid, id: patch.id, part, path })
    try {
      const title = await show()
      if (title !== undefined) this.opened.set(title, address)
    } finally {
      if (this.opening === address) this.opening = undefined
      this.changes.value++
    }
  }
}
