import * as v from 'valibot'
import * as vscode from 'vscode'
import type { App } from '../../editor/app'
import { warn } from '../../editor/notify'
import type { LocalResult } from '../../model/ci'
import { messageOf } from '../../model/failure'
import { subjectSchema, type Reveal, type Subject } from '../../protocol/messages'
import type { Disposable } from '../../system/reactive'
import { Page, type PageContext } from './page'

const viewType = 'radicle.page'
/** The part of a page's saved state that the host reads. The format is in docs/storage.md. */
const stateSchema = v.object({ version: v.literal(1), subject: subjectSchema })

function keyOf(subject: Subject): string {
  return JSON.stringify(v.parse(subjectSchema, subject))
}

/** The open pages: one for each patch or issue, restored after a reload. */
export class Pages {
  private readonly pages = new Map<string, Page>()
  private readonly serializer: Disposable
  private readonly context: PageContext

  constructor(app: App, localCi: ReadonlyMap<string, LocalResult>) {
    this.context = {
      app,
      localCi,
      onPublished: (page, made) => {
        this.open({ type: 'cob', ...made })
        page.panel.dispose()
      },
      onUnseenFailure: (subject, error) => {
        warn(`Your text was not sent, and is kept as a draft. ${messageOf(error)}`, {
          'Open Draft': () => {
            this.open(subject)
          },
        })
      },
    }
    this.serializer = vscode.window.registerWebviewPanelSerializer(viewType, {
      deserializeWebviewPanel: (panel, state: unknown) => {
        const parsed = v.safeParse(stateSchema, state)
        if (parsed.success && !this.pages.has(keyOf(parsed.output.subject))) this.adopt(panel, parsed.output.subject)
        else panel.dispose()
        return Promise.resolve()
      },
    })
  }

  open(subject: Subject, reveal?: Reveal): void {
    let page = this.pages.get(keyOf(subject))
    page?.panel.reveal()
    page ??= this.adopt(
      vscode.window.createWebviewPanel(viewType, 'Radicle', vscode.ViewColumn.Active, { enableFindWidget: true }),
      subject,
    )
    if (reveal) page.reveal(reveal)
  }

  dispose(): void {
    this.serializer.dispose()
    for (const page of this.pages.values()) page.dispose()
  }

  private adopt(panel: vscode.WebviewPanel, subject: Subject): Page {
    const page = new Page(this.context, panel, subject)
    this.pages.set(keyOf(subject), page)
    panel.onDidDispose(() => {
      page.dispose()
      this.pages.delete(keyOf(subject))
    })
    return page
  }
}
