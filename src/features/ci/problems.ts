import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { rootAt, sourceFile } from '../../editor/diffs/source-places'
import type { LogProblem } from '../../model/ci/log-problem'
import { messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import { coalesce, onChange, type Disposable } from '../../system/reactive'

const shownOnPage = 5

export interface ProblemSource {
  repository: Repository
  commit: string
  /** The run's key. */
  key: string
  name: 'CI' | 'Local CI'
  /** Read reactively. */
  isOvertaken(): boolean
}

/** Read reactively. The heads of the revisions that their author put after this commit. */
export function laterHeads(repository: Repository, commit: string): string[] {
  return repository.patches.all.value.flatMap(({ revisions, author }) => {
    const at = revisions.findLastIndex(({ head }) => head === commit)
    return at < 0 ? [] : revisions.slice(at + 1).flatMap((later) => (later.author === author ? later.head : []))
  })
}

/** One run's errors and warnings, in the Problems view and on the page, until it is disposed or a newer run passes. */
export class RunProblems {
  private readonly collection = vscode.languages.createDiagnosticCollection()
  private readonly found = shallowRef<readonly LogProblem[]>([])
  private readonly tracking: Disposable
  private disposed = false

  constructor(
    private readonly app: App,
    private readonly source: ProblemSource,
  ) {
    const publish = coalesce(() =>
      this.publish().catch((error: unknown) => {
        app.log.warn(`Could not show the problems of a CI run: ${messageOf(error)}`)
      }),
    )
    this.tracking = onChange(
      () => JSON.stringify([this.standing(), rootAt(source.repository, source.commit)]),
      () => void publish(),
    )
  }

  set(problems: readonly LogProblem[]): void {
    this.found.value = problems
  }

  dispose(): void {
    if (this.disposed) return
    this.disposed = true
    this.tracking.dispose()
    this.collection.dispose()
    this.app.firstErrors.delete(this.source.key)
  }

  private standing(): readonly LogProblem[] {
    return this.source.isOvertaken() ? [] : this.found.value
  }

  private async publish(): Promise<void> {
    const { repository, commit, key, name } = this.source
    const problems = this.standing()
    const entries: [vscode.Uri, vscode.Diagnostic[]][] = []
    for (const path of new Set(problems.map((problem) => problem.path))) {
      const file = await sourceFile(repository, commit, path)
      if (this.disposed) return
      if (!file) continue
      const diagnostics = problems
        .filter((problem) => problem.path === path)
        .map((problem) => {
          const severity = vscode.DiagnosticSeverity[problem.severity === 'error' ? 'Error' : 'Warning']
          const diagnostic = new vscode.Diagnostic(file.rangeOf(problem), problem.message, severity)
          return Object.assign(diagnostic, { source: `${name} ${shortId(commit)}` })
        })
      entries.push([file.uri, diagnostics])
    }
    if (this.disposed) return
    this.collection.clear()
    this.collection.set(entries)
    this.app.firstErrors.set(key, problems.filter(({ severity }) => severity === 'error').slice(0, shownOnPage))
  }
}
