import * as vscode from 'vscode'
import { listFiles } from '../../git/blobs'
import { readableLog, sourceMentions } from '../../logs/readable-log'
import type { FileVersion } from '../../model/change'
import { runKey, type Run } from '../../model/ci'
import { messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { limits } from '../../model/limits'
import type { Repository } from '../../state/repository'
import { download } from '../../system/download'
import { hashOf } from '../../system/files'
import { disposeAll, type Disposable } from '../../system/reactive'
import type { Scheduler } from '../../system/scheduler'
import { commitSource, fileUri } from '../diff/uris'

const scheme = 'radicle-log'
const followMs = 1500

interface OpenLog {
  repository: Repository
  run: Run
  text: string
  files: ReadonlyMap<string, FileVersion>
  timer?: Disposable
}

function isInTab(uri: vscode.Uri): boolean {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs)
  return tabs.some(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString())
}

/** CI logs as read-only documents. Only a log that was asked for in this window is ever fetched. */
export class Logs {
  private readonly logs = new Map<string, OpenLog>()
  private readonly changed = new vscode.EventEmitter<vscode.Uri>()
  private readonly parts: Disposable[] = [
    this.changed,
    vscode.workspace.registerTextDocumentContentProvider(scheme, {
      onDidChange: this.changed.event,
      provideTextDocumentContent: ({ query }) =>
        this.logs.get(query)?.text ?? 'Open this log again from its CI run to fetch it.',
    }),
    vscode.languages.registerDocumentLinkProvider(
      { scheme },
      { provideDocumentLinks: (document) => this.links(document) },
    ),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (document.uri.scheme === scheme) keepAtEnd(document, contentChanges[0]?.range.start.line ?? 0)
    }),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const { input } of closed) {
        if (input instanceof vscode.TabInputText && input.uri.scheme === scheme && !isInTab(input.uri))
          this.forget(input.uri.query)
      }
    }),
  ]

  constructor(private readonly scheduler: Scheduler) {}

  async open(repository: Repository, run: Run): Promise<void> {
    const uri = vscode.Uri.from({ scheme, path: `/CI ${shortId(run.commit)}.log`, query: hashOf(runKey(run)) })
    const text = await readableLog(await download(run.log, limits.logBytes))
    const files = await listFiles(repository.storage, run.commit).catch(() => [])
    const log = { repository, run, text, files: new Map(files.map((file) => [file.path, file])) }
    this.forget(uri.query)
    this.logs.set(uri.query, log)
    this.changed.fire(uri)
    await vscode.window.showTextDocument(uri, { preview: false })
    if (run.result === undefined) this.follow(uri, log)
  }

  dispose(): void {
    for (const key of this.logs.keys()) this.forget(key)
    disposeAll(this.parts)
  }

  private forget(key: string): void {
    this.logs.get(key)?.timer?.dispose()
    this.logs.delete(key)
  }

  private follow(uri: vscode.Uri, log: OpenLog): void {
    const again = async () => {
      // Asked before the fetch, so that the last fetch comes after the run's end.
      const running = log.repository.ci
        .of(log.run.commit)
        .runs.some((run) => runKey(run) === runKey(log.run) && run.state === 'running')
      log.text = await download(log.run.log, limits.logBytes).then(readableLog, (error: unknown) => {
        return `${log.text.replace(/\n\[Could not update: .*\]$/, '')}\n[Could not update: ${messageOf(error)}]`
      })
      if (this.logs.get(uri.query) !== log) return
      this.changed.fire(uri)
      if (running) this.follow(uri, log)
    }
    log.timer = this.scheduler.after(followMs, again)
  }

  private links(document: vscode.TextDocument): vscode.DocumentLink[] {
    const log = this.logs.get(document.uri.query)
    if (!log) return []
    const paths = new Set(log.files.keys())
    const source = commitSource(log.repository, log.run.commit)
    return document
      .getText()
      .split('\n')
      .flatMap((text, row) =>
        sourceMentions(text, paths).map(({ start, end, path, line }) => {
          const target = fileUri(source, log.files.get(path) ?? { path }).with({ fragment: `L${line}` })
          return new vscode.DocumentLink(new vscode.Range(row, start, row, end), target)
        }),
      )
  }
}

/** Scrolls along with a growing log, unless the reader has scrolled up. */
function keepAtEnd(document: vscode.TextDocument, grewFrom: number): void {
  for (const editor of vscode.window.visibleTextEditors.filter((visible) => visible.document === document)) {
    if ((editor.visibleRanges.at(-1)?.end.line ?? 0) >= grewFrom - 1)
      editor.revealRange(document.lineAt(document.lineCount - 1).range)
  }
}
