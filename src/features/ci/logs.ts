import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { openInBrowser } from '../../editor/browser'
import { sourceFile } from '../../editor/diffs/source-places'
import { warn } from '../../editor/notify'
import { listFiles } from '../../git/blobs'
import { followLog, NeedsBrowser } from '../../logs/follow'
import type { LogView } from '../../logs/transcript'
import { runKey, type Run, type RunState } from '../../model/ci/ci'
import { describeFileLine, isOvertaken, type FileLine } from '../../model/ci/log-problem'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import { hashOf } from '../../system/files'
import { disposeAll, type Disposable } from '../../system/reactive'
import { editorsOf, keepAtEnd, revealRow } from './log-position'
import { laterHeads, RunProblems } from './problems'

const scheme = 'radicle-log'
/** After this long, a log that has sent no text yet opens empty. */
const patienceMs = 3000

interface OpenLog {
  uri: vscode.Uri
  repository: Repository
  run: Run
  problems: RunProblems
  stop: AbortController
  view?: LogView
  whole: boolean
  /** In the editor, as of its last change. */
  lineCount: number
  /** Whether the cursor has been put at the error, or the reader has put it somewhere. */
  positioned: boolean
  /** Where the cursor was put while the log was still arriving. */
  earlyRow?: number | undefined
}

function isInTab(uri: vscode.Uri): boolean {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs)
  return tabs.some(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString())
}

function stateOf({ repository, run }: OpenLog): RunState | undefined {
  return repository.ci.of(run.commit).runs.find((other) => runKey(other) === runKey(run))?.state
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
async function resolveLink(link: SourceLink): Promise<SourceLink> {
  const file = await sourceFile(link.log.repository, link.log.run.commit, link.spot.path)
  if (!file) return link
  const { line, character } = file.rangeOf(link.spot).start
  return Object.assign(link, { target: file.uri.with({ fragment: `L${line + 1},${character + 1}` }) })
}

/** CI logs as read-only documents. Only a log that was asked for in this window is ever fetched. */
export class Logs {
  private readonly logs = new Map<string, OpenLog>()
  private readonly changed = new vscode.EventEmitter<vscode.Uri>()
  private readonly parts: Disposable[] = [
    this.changed,
    vscode.workspace.registerTextDocumentContentProvider(scheme, {
      onDidChange: this.changed.event,
      provideTextDocumentContent: ({ query }) => {
        const log = this.logs.get(query)
        return log ? (log.view?.text ?? '[Waiting for the log…]') : 'Open this log again from its CI run to fetch it.'
      },
    }),
    vscode.languages.registerDocumentLinkProvider(
      { scheme },
      { provideDocumentLinks: ({ uri }) => this.links(uri), resolveDocumentLink: resolveLink },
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
      if (!this.position(log) && log.run.result === undefined) keepAtEnd(document, log.lineCount)
      log.lineCount = document.lineCount
    }),
    vscode.window.onDidChangeActiveTextEditor((editor) => {
      const log = editor && this.logOf(editor.document.uri)
      if (log) this.position(log)
    }),
    vscode.window.onDidChangeTextEditorSelection(({ textEditor, kind }) => {
      const log = this.logOf(textEditor.document.uri)
      const { Keyboard, Mouse } = vscode.TextEditorSelectionChangeKind
      if (log && (kind === Keyboard || kind === Mouse)) log.positioned = true
    }),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const { input } of closed) {
        if (input instanceof vscode.TabInputText && input.uri.scheme === scheme && !isInTab(input.uri))
          this.forget(input.uri.query)
      }
    }),
  ]

  constructor(private readonly app: App) {}

  /** Resolves once the log is in an editor. It goes on growing after that. */
  async open(repository: Repository, run: Run, viewColumn = vscode.ViewColumn.Active): Promise<void> {
    const uri = vscode.Uri.from({ scheme, path: `/CI ${shortId(run.commit)}.log`, query: hashOf(runKey(run)) })
    const files = await listFiles(repository.storage, run.commit).catch(() => [])
    this.forget(uri.query)
    const problems = new RunProblems(this.app, {
      repository,
      commit: run.commit,
      key: runKey(run),
      name: 'CI',
      isOvertaken: () =>
        isOvertaken(
          run,
          repository.ci.of(run.commit),
          laterHeads(repository, run.commit).map((head) => repository.ci.of(head)),
        ),
    })
    const stop = new AbortController()
    const log: OpenLog = { uri, repository, run, problems, stop, whole: false, lineCount: 1, positioned: false }
    this.logs.set(uri.query, log)
    await this.fetch(
      log,
      files.map(({ path }) => path),
    )
    if (stop.signal.aborted) return
    this.changed.fire(uri)
    const options = { preview: false, viewColumn: editorsOf(uri)[0]?.viewColumn ?? viewColumn }
    const { document } = await vscode.window.showTextDocument(uri, options)
    log.lineCount = document.lineCount
    if (!this.position(log) && run.result === undefined) keepAtEnd(document, 0)
  }

  dispose(): void {
    for (const key of this.logs.keys()) this.forget(key)
    disposeAll(this.parts)
  }

  private logOf(uri: vscode.Uri): OpenLog | undefined {
    return uri.scheme === scheme ? this.logs.get(uri.query) : undefined
  }

  private forget(key: string): void {
    const log = this.logs.get(key)
    log?.stop.abort()
    log?.problems.dispose()
    this.logs.delete(key)
  }

  /** Resolves when there is something to show, or a failure has been reported. */
  private fetch(log: OpenLog, paths: string[]): Promise<void> {
    const { scheduler } = this.app
    const { uri, repository, run, stop } = log
    return new Promise((resolve) => {
      const patience = scheduler.after(patienceMs, resolve)
      const show = (view: LogView, whole: boolean) => {
        if (stop.signal.aborted) return
        const same = view.text === log.view?.text
        Object.assign(log, { view, whole })
        log.problems.set(view.problems)
        if (same) this.position(log)
        else this.changed.fire(uri)
        resolve()
      }
      // A run that counts as stalled may only be slow.
      const isRunning = () => ['running', 'stalled'].includes(stateOf(log) ?? '')
      followLog({ url: run.log, paths, scheduler, signal: stop.signal, isRunning, show })
        .catch((error: unknown) => {
          if (stop.signal.aborted) return
          this.forget(uri.query)
          this.changed.fire(uri)
          if (error instanceof NeedsBrowser)
            warn(`The log cannot be shown here. ${error.message}`, { 'Open in Browser': () => openInBrowser(run.log) })
          else this.app.ui.report('open the log', error, { retry: () => this.open(repository, run) })
        })
        .finally(() => {
          patience.dispose()
          resolve()
        })
    })
  }

  /** Once, when the run is over and the editor has its text: a failure's first error, else its end. */
  private position(log: OpenLog): boolean {
    const [{ view }, [editor], state] = [log, editorsOf(log.uri), stateOf(log)]
    if (log.positioned || !view || !editor || (state !== 'failed' && log.run.result !== 'passed')) return false
    const { document } = editor
    const isCurrent = document.offsetAt(new vscode.Position(document.lineCount, 0)) === view.text.length
    const row = state === 'failed' ? view.firstErrorRow : undefined
    if (!isCurrent || (row === undefined && !log.whole)) return false
    if (!log.whole && row === log.earlyRow) return true
    log.earlyRow = row
    // Until all of it is here, a better place may come, or this one may be left out.
    log.positioned = log.whole
    void revealRow(editor, view, state === 'failed' ? (row ?? Math.max(0, document.lineCount - 2)) : undefined)
    return true
  }

  private links(uri: vscode.Uri): SourceLink[] | undefined {
    const log = this.logOf(uri)
    return log?.view?.links.map(
      (link) => new SourceLink(new vscode.Range(link.row, link.start, link.row, link.end), log, link),
    )
  }
}
