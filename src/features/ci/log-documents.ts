import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { CiLogs, placeCursor, type OpenLog } from '../../app/ci/logs'
import type { PickedRun } from '../../app/ci/pick-run'
import { sourceFile } from '../../app/diffs/source-places'
import { uriOf } from '../../editor/diffs/source-places'
import type { LogView } from '../../logs/transcript'
import { describeFileLine, type FileLine } from '../../model/ci/log-problem'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import { disposeAll, type Disposable } from '../../system/reactive'
import { problemsView } from './diagnostics'
import { editorsOf, keepAtEnd, revealRow } from './log-position'

const scheme = 'radicle-log'

function logUri({ run, commit, key }: OpenLog): vscode.Uri {
  return vscode.Uri.from({ scheme, path: `/${run ? 'CI' : 'Local CI'} ${shortId(commit)}.log`, query: key })
}

function isInTab(uri: vscode.Uri): boolean {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs)
  return tabs.some(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString())
}

/** Only once the editor has the log's text. */
function position(log: OpenLog): boolean {
  const [editor] = editorsOf(logUri(log))
  if (!editor) return false
  const { document } = editor
  const isCurrent = document.offsetAt(new vscode.Position(document.lineCount, 0)) === log.view?.text.length
  return isCurrent && placeCursor(log, (view, row) => void revealRow(editor, view, row))
}

class SourceLink extends vscode.DocumentLink {
  constructor(
    range: vscode.Range,
    readonly log: OpenLog,
    readonly spot: FileLine,
  ) {
    super(range)
    this.tooltip = `Go to ${describeFileLine(spot)}`
  }
}

/** A link's file is looked up on the click, since the commit may have been checked out meanwhile. */
async function resolveLink(app: App, link: SourceLink): Promise<SourceLink> {
  const found = await sourceFile(app.ui, link.log.repository, link.log.commit, link.spot.path)
  if (!found) return link
  const { line, column } = found.columnsOf(link.spot)
  return Object.assign(link, { target: uriOf(found.file).with({ fragment: `L${line},${column}` }) })
}

/** CI logs as read-only documents. */
export class LogDocuments {
  private readonly logs: CiLogs
  /** In the editor, as of its last change. */
  private readonly lineCounts = new WeakMap<OpenLog, number>()
  private readonly changed = new vscode.EventEmitter<vscode.Uri>()
  private readonly parts: Disposable[] = [
    this.changed,
    vscode.workspace.registerTextDocumentContentProvider(scheme, {
      onDidChange: this.changed.event,
      provideTextDocumentContent: ({ query }) => this.logs.textOf(query),
    }),
    vscode.languages.registerDocumentLinkProvider(
      { scheme },
      {
        provideDocumentLinks: ({ uri }) => this.links(uri),
        resolveDocumentLink: (link: SourceLink) => resolveLink(this.app, link),
      },
    ),
    vscode.languages.registerFoldingRangeProvider(
      { scheme },
      {
        provideFoldingRanges: ({ uri }) =>
          this.logs.get(uri.query)?.view?.sections.map(({ first, last }) => new vscode.FoldingRange(first, last)),
      },
    ),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      const log = this.logOf(document.uri)
      if (!log) return
      if (!position(log) && log.result === undefined) keepAtEnd(document, this.lineCounts.get(log) ?? 1)
      this.lineCounts.set(log, document.lineCount)
    }),
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      const log = editor && this.logOf(editor.document.uri)
      if (log) position(log)
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
      const log = this.logOf(textEditor.document.uri)
      const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind
      if (log && (kind === Keyboard || kind === Mouse)) log.positioned = true
    }),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const { input } of closed) {
        if (input instanceof vscode.TabInputText && input.uri.scheme === scheme && !isInTab(input.uri))
          this.logs.close(input.uri.query)
      }
    }),
  ]

  constructor(private readonly app: App) {
    this.logs = new CiLogs(app, problemsView, (log, isNewText) => {
      if (isNewText) this.changed.fire(logUri(log))
      else position(log)
    })
  }

  /** Resolves once the log is in an editor. It goes on growing after that. */
  open({ repository, run }: PickedRun, viewColumn = vscode.ViewColumn.Active): Promise<void> {
    return this.app.ui.busy('Fetching the log', async () => {
      const log = await this.logs.open(repository, run)
      if (log) await this.show(log, viewColumn)
    })
  }

  /** Shows the log of a test on this machine. */
  openLocal(repository: Repository, commit: string, view: LogView, hasFailed: boolean): Promise<void> {
    return this.show(this.logs.openLocal(repository, commit, view, hasFailed), vscode.ViewColumn.Active)
  }

  dispose(): void {
    disposeAll([this.logs, ...this.parts])
  }

  private async show(log: OpenLog, viewColumn: vscode.ViewColumn): Promise<void> {
    const uri = logUri(log)
    this.changed.fire(uri)
    const options = { preview: false, viewColumn: editorsOf(uri)[0]?.viewColumn ?? viewColumn }
    const { document } = await vscode.window.showTextDocument(uri, options)
    this.lineCounts.set(log, document.lineCount)
    if (!position(log) && log.result === undefined) keepAtEnd(document, 0)
  }

  private logOf(uri: vscode.Uri): OpenLog | undefined {
    return uri.scheme === scheme ? this.logs.get(uri.query) : undefined
  }

  private links(uri: vscode.Uri): SourceLink[] | undefined {
    const log = this.logOf(uri)
    return log?.view?.links.map(
      (link) => new SourceLink(new vscode.Range(link.row, link.start, link.row, link.end), log, link),
    )
  }
}
