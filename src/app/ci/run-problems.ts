import { shallowRef } from '@vue/reactivity'
import type { LogProblem } from '../../model/ci/log-problem'
import { messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Repository } from '../../state/repository'
import { coalesce, onChange, type Disposable } from '../../system/reactive'
import type { App } from '../app'
import { rootAt, sourceFile, type Columns, type ShownFile } from '../diffs/source-places'

const shownOnPage = 5

export interface ShownProblem extends Columns, Pick<LogProblem, 'message' | 'severity'> {
  /** Which run reported it. */
  source: string
}

interface FileProblems {
  file: ShownFile
  problems: ShownProblem[]
}

/** Where one run's problems are listed and underlined. */
export interface ProblemsView extends Disposable {
  show(files: readonly FileProblems[]): void
}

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
  private readonly found = shallowRef<readonly LogProblem[]>([])
  private readonly tracking: Disposable
  private disposed = false

  constructor(
    private readonly app: App,
    private readonly view: ProblemsView,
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
    this.view.dispose()
    this.app.firstErrors.delete(this.source.key)
  }

  private standing(): readonly LogProblem[] {
    return this.source.isOvertaken() ? [] : this.found.value
  }

  private async publish(): Promise<void> {
    const { repository, commit, key, name } = this.source
    const problems = this.standing()
    const source = `${name} ${shortId(commit)}`
    const files: FileProblems[] = []
    for (const path of new Set(problems.map((problem) => problem.path))) {
      const found = await sourceFile(this.app.ui, repository, commit, path)
      if (this.disposed) return
      if (!found) continue
      const shown = problems
        .filter((problem) => problem.path === path)
        .map(({ message, severity, ...spot }) => ({ ...found.columnsOf(spot), message, severity, source }))
      files.push({ file: found.file, problems: shown })
    }
    if (this.disposed) return
    this.view.show(files)
    this.app.firstErrors.set(key, problems.filter(({ severity }) => severity === 'error').slice(0, shownOnPage))
  }
}
