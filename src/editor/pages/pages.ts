import { shallowRef } from '@vue/reactivity'
import * as v from 'valibot'
import * as vscode from 'vscode'
import type { CobRef } from '../../model/cobs/cob'
import { pageStateSchema, subjectSchema, type Reveal, type Subject } from '../../protocol/messages'
import type { Disposable } from '../../system/reactive'
import type { EditorApp } from '../app'
import { Page } from './page'

const viewType = 'radicle.page'

function keyOf(subject: Subject): string {
  return JSON.stringify(v.parse(subjectSchema, subject))
}

/** The open pages: one for each patch or issue, restored after a reload. */
export class Pages {
  private readonly pages = new Map<string, Page>()
  /** The page that the next preview replaces. The editor has previews only for files. */
  private previewed: Page | undefined
  private readonly active = shallowRef<Page>()
  private readonly serializer: Disposable

  constructor(private readonly app: EditorApp) {
    this.serializer = vscode.window.registerWebviewPanelSerializer(viewType, {
      deserializeWebviewPanel: (panel, state: unknown) => {
        const parsed = v.safeParse(pageStateSchema, state)
        if (parsed.success && !this.pages.has(keyOf(parsed.output.subject))) this.adopt(panel, parsed.output.subject)
        else panel.dispose()
        return Promise.resolve()
      },
    })
  }

  /** The patch or issue whose page is the active editor. Read reactively. */
  get inFront(): CobRef | undefined {
    const subject = this.active.value?.subject
    return subject?.type === 'cob' ? subject : undefined
  }

  open(subject: Subject, reveal?: Reveal): void {
    const page = this.show(subject, false)
    if (page === this.previewed) this.previewed = undefined
    if (reveal) page.session.reveal(reveal)
  }

  /** Shows a page in place of the last one previewed, and leaves the keyboard where it is. A second time, it stays. */
  preview(subject: Subject): void {
    const [before, known] = [this.previewed, this.pages.get(keyOf(subject))]
    if (known?.panel.active && known === before) {
      this.open(subject)
      return
    }
    const page = this.show(subject, true)
    if (known) return
    this.previewed =
      vscode.workspace.getConfiguration('workbench.editor').get('enablePreview') === false ? undefined : page
    if (before && !this.isKept(before)) before.panel.dispose()
  }

  dispose(): void {
    this.serializer.dispose()
    for (const page of this.pages.values()) page.dispose()
  }

  private show(subject: Subject, preserveFocus: boolean): Page {
    const known = this.pages.get(keyOf(subject))
    known?.panel.reveal(undefined, preserveFocus)
    const where = { viewColumn: vscode.ViewColumn.Active, preserveFocus }
    return (
      known ??
      this.adopt(vscode.window.createWebviewPanel(viewType, 'Radicle', where, { enableFindWidget: true }), subject)
    )
  }

  /** As a file's preview is kept once it is edited, pinned or moved aside. */
  private isKept({ panel, subject }: Page): boolean {
    const group = vscode.window.tabGroups.activeTabGroup
    return (
      panel.viewColumn !== group.viewColumn ||
      group.tabs.some(({ label, isPinned }) => isPinned && label === panel.title) ||
      (subject.type === 'cob' && this.app.drafts.of(subject).length > 0)
    )
  }

  private adopt(panel: vscode.WebviewPanel, subject: Subject): Page {
    const page = new Page(this.app, panel, subject)
    this.pages.set(keyOf(subject), page)
    const noteActive = (isActive: boolean) => {
      if (isActive || this.active.value === page) this.active.value = isActive ? page : undefined
    }
    noteActive(panel.active)
    panel.onDidChangeViewState(() => {
      noteActive(panel.active)
    })
    panel.onDidDispose(() => {
      noteActive(false)
      if (this.previewed === page) this.previewed = undefined
      page.dispose()
      this.pages.delete(keyOf(subject))
    })
    return page
  }
}
