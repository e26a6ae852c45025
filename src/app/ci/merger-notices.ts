import { describeRedTarget, type RedTarget } from '../../model/ci/red-target'
import type { Patch } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import { listOf, truncate } from '../../model/text'
import { mergedWithin } from '../../state/origins'
import type { Repository } from '../../state/repository'
import { autorun, type Disposable } from '../../system/reactive'
import type { App } from '../app'

function isMyMerge({ profile }: Repository, { merges }: Patch): boolean {
  return merges.some(({ author }) => author === profile.nid)
}

function tell({ ui }: App, repository: Repository, red: RedTarget, mine: readonly Patch[]): void {
  const [{ rid }, [only, another]] = [repository, mine]
  if (!only) return
  const { commit, run } = red
  const titles = mine.map(({ title }) => `“${truncate(title, 60)}”`)
  const wasRed = red.broke.to !== commit
  const before = wasRed ? ' It was failing before that too.' : ''
  ui.warn(`${describeRedTarget({ ...red, isHead: true })}, after you merged ${listOf(titles, 3)}.${before}`, {
    ...(run !== undefined && { 'Open Log': () => ui.execute('openCiLogInEditor', { rid, commit, run }) }),
    ...(!wasRed && {
      'Revert…': async () => {
        const choices = mine.map((value) => ({ value, label: value.title }))
        const patch = another ? await ui.choose('Revert which patch?', choices).catch(() => undefined) : only
        if (patch) await ui.execute('revertPatch', repository.refOf(patch))
      },
    }),
    ...(!another && { 'Open Patch Details': () => ui.execute('viewPatchDetails', repository.refOf(only)) }),
  })
}

/**
 * Tells the person when CI fails on a branch after a merge of theirs, once for each commit. A failure that came while
 * the editor was closed is told at the start, if it still stands.
 */
export function mergerNotices(app: App): Disposable {
  /** For each failed commit, the merges that it was last checked against, or true once it has been told. */
  const checked = new Map<string, string | true>()
  return autorun(() => {
    if (app.settings.get('ci.notifications') === 'none') return
    for (const repository of app.workspace.repositories.value) {
      if (!repository.project.value) continue
      const mine = repository.patches.all.value.filter((patch) => isMyMerge(repository, patch))
      for (const branch of new Set(mine.map((patch) => repository.targetBranchOf(patch)))) {
        const red = repository.targets.failure(branch)
        // A merge is recorded after its push, so a quick run can end before the record is there.
        const [key, merges] = [`${repository.rid} ${red?.commit ?? ''}`, String(mine.length)]
        if (!red || [true, merges].includes(checked.get(key) ?? '')) continue
        checked.set(key, merges)
        void mergedWithin(repository, red.latest)
          .then((merged) => {
            const patches = merged.filter((patch) => isMyMerge(repository, patch))
            const stands = repository.targets.failure(branch)?.commit === red.commit
            if (patches.length === 0 || !stands || checked.get(key) === true) return
            checked.set(key, true)
            tell(app, repository, red, patches)
          })
          .catch((error: unknown) => {
            app.log.warn(`Could not tell which patches ${branch} failed after: ${messageOf(error)}`)
          })
      }
    }
  })
}
