import { describeCi, logUrl, runKey, type Ci } from '../../model/ci/ci'
import { currentRevision, isActive, type Patch } from '../../model/cobs/patch'
import { listOf, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import { autorun, type Disposable } from '../../system/reactive'
import type { App } from '../app'

const burstMs = 1500
/** Allows for a CI node whose clock is behind ours. */
const skewMs = 120_000

interface Ending {
  repository: Repository
  patch: Patch
  ci: Ci
}

function tell(app: App, endings: readonly Ending[], showCiView: () => unknown): void {
  const { ui } = app
  const wanted = app.settings.get('ci.notifications')
  const told = endings.filter(({ ci }) => wanted === 'all' || (wanted === 'failures' && ci.state === 'failed'))
  const tone = told.some(({ ci }) => ci.state === 'failed') ? 'warn' : 'inform'
  const describe = ({ patch, ci }: Ending) => `${describeCi(ci)} on “${truncate(patch.title, 60)}”`
  const [first, second] = told
  if (!first) return
  if (second) {
    ui[tone](`${listOf(told.map(describe), 3)}.`, { 'Show CI': showCiView })
    return
  }
  const { repository, patch, ci } = first
  const run = ci.runs.findLast((found) => found.decides && found.state === ci.state && logUrl(found))
  ui[tone](`${describe(first)}.`, {
    ...(run && {
      'Open Log': () => ui.execute('openCiLog', { rid: repository.rid, commit: run.commit, run: runKey(run) }),
    }),
    'Open Patch Details': () => ui.execute('viewPatchDetails', repository.refOf(patch)),
  })
}

/** Tells when CI ends on the user's own or checked-out patch. What had ended before a patch was watched is history. */
export function ciNotifications(app: App, showCiView: () => unknown): Disposable {
  const { workspace, scheduler } = app
  const startedAt = Date.now()
  let seen = new Map<string, string>()
  const burst = new Map<string, Ending>()
  let timer: Disposable | undefined
  const loaded = new WeakSet<Repository>()

  const watching = autorun(() => {
    const now = new Map<string, string>()
    for (const repository of workspace.repositories.value) {
      if (repository.reader.updated.value.count === 0) continue
      const isOwn = (patch: Patch) => patch.author === repository.profile.nid && isActive(patch)
      for (const patch of repository.patches.all.value.filter(
        (found) => isOwn(found) || repository.checkouts.byPatch.value.has(found.id),
      )) {
        const ci = repository.ci.ofPatch(patch)
        const before =
          seen.get(patch.id) ??
          (loaded.has(repository) && isOwn(patch) && currentRevision(patch).at > startedAt ? '' : undefined)
        const ended = ci.state === 'passed' || ci.state === 'failed'
        const finished = ci.runs.filter((run) => run.decides && run.state === ci.state)
        const known = ci.state !== 'loading' && ci.state !== 'unreadable'
        const stamp = ended ? finished.map(runKey).join() : (before ?? (known ? '' : undefined))
        if (stamp !== undefined) now.set(patch.id, stamp)
        const news = finished.some(
          (run) => !before?.includes(runKey(run)) && (run.finishedAt ?? 0) > startedAt - skewMs,
        )
        // A second node that fails too is no news.
        const repeats = finished.some((run) => before?.includes(runKey(run))) && ci.state === 'failed'
        if (!ended || before === undefined || !news || repeats) continue
        burst.set(patch.id, { repository, patch, ci })
        timer ??= scheduler.after(burstMs, () => {
          tell(app, [...burst.values()], showCiView)
          burst.clear()
          timer = undefined
        })
      }
      loaded.add(repository)
    }
    seen = now
  })
  return {
    dispose() {
      watching.dispose()
      timer?.dispose()
    },
  }
}
