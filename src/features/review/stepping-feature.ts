import pLimit from 'p-limit'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import { requireRevision } from '../../app/diffs/changes'
import { baselineOf } from '../../app/lists/commit-rows'
import { patchGroups } from '../../app/lists/groups'
import { pickPatch } from '../../app/pick'
import { pairCommits } from '../../compare/paired-commits'
import type { Feature } from '../../editor/app'
import { execute } from '../../editor/commands'
import type { PatchTabs, Position } from '../../editor/diffs/patch-tabs'
import { inform, mention } from '../../editor/notify'
import { currentRevision } from '../../model/cobs/patch'

type Step = 1 | -1

/** From nowhere, a step forward gives the first and a step back the last. */
function stepIn<T>(items: readonly T[], at: number, step: Step): T | undefined {
  return at < 0 ? items.at(step > 0 ? 0 : -1) : items[at + step]
}

/** The commands that walk through a review: file by file, commit by commit, and on to the next patch. */
export function steppingFeature(app: App, patchTabs: PatchTabs): Feature {
  const start = async (operand: Operand): Promise<Position> => {
    const here = operand.id === undefined ? patchTabs.position : undefined
    if (here) return here
    const { repository, patch, revision } = await pickPatch(app, operand)
    return { repository, patch, part: { revision: revision.id, commit: operand.commit }, path: operand.path }
  }

  const adjacentCommit = async ({ repository, patch, part }: Position, step: Step) => {
    const commits = await repository.diffs.commits(requireRevision(patch, part.revision))
    return stepIn(
      commits,
      commits.findIndex(({ id }) => id === part.commit),
      step,
    )
  }

  /** Past a commit's last file come those of the next commit. */
  const stepFile = async (at: Position, step: Step): Promise<void> => {
    const changes = await patchTabs.changesAt(at)
    const file = stepIn(
      changes.files,
      changes.files.findLastIndex(({ path }) => path === at.path),
      step,
    )
    if (file) return patchTabs.openFile(at, changes, file)
    const commit = at.part.commit === undefined ? undefined : await adjacentCommit(at, step)
    if (commit) return stepFile({ ...at, part: { ...at.part, commit: commit.id }, path: undefined }, step)
    mention(`This is the ${step > 0 ? 'last' : 'first'} file.`)
  }

  /** A commit opens as its row opens it. */
  const stepCommit = async (at: Position, step: Step) => {
    const { repository, patch, part } = at
    const [commit, revision] = [await adjacentCommit(at, step), requireRevision(patch, part.revision)]
    if (!commit) {
      mention(`This is the ${step > 0 ? 'last' : 'first'} commit.`)
      return
    }
    const baseline = revision === currentRevision(patch) ? baselineOf(app, repository, patch) : undefined
    const pairs = baseline ? await pairCommits(repository.diffs, baseline, revision).catch(() => []) : []
    const changed = pairs.some((pair) => pair.commit.id === commit.id && pair.state === 'changed')
    const since = changed ? baseline?.id : undefined
    await patchTabs.openAll({ ...at, part: { revision: revision.id, commit: commit.id, since } })
  }

  const markViewedAndOpenNext = async (at: Position) => {
    const { repository, patch, part, path } = at
    // A tick is about all that the current revision does to a file, of which one commit shows only a part.
    if (part.commit !== undefined || part.revision !== currentRevision(patch).id) return stepFile(at, 1)
    const changes = await patchTabs.changesAt(at)
    const index = changes.files.findIndex((file) => file.path === path)
    if (index >= 0 && path !== undefined) await app.viewed.set(repository.diffs, patch, path, true)
    const viewed = app.viewed.progress(repository.diffs, patch)?.paths
    const next = [...changes.files.slice(index + 1), ...changes.files.slice(0, Math.max(index, 0))].find(
      (file) => !viewed?.has(file.path),
    )
    if (next) return patchTabs.openFile(at, changes, next)
    inform('You have viewed every file.', {
      'Submit Review…': () => execute('submitReview', { ...repository.refOf(patch), revision: part.revision }),
    })
  }

  const nextTurn = async () => {
    const current = patchTabs.position?.patch.id
    const queue = app.workspace.repositories.value.flatMap((repository) =>
      patchGroups(repository, repository.patches.all.value, true)
        .flatMap(({ members }) => members)
        .filter((patch) => repository.turns.mine.value.includes(patch))
        .map((patch) => repository.refOf(patch)),
    )
    const next = queue[queue.findIndex(({ id }) => id === current) + 1] ?? queue[0]
    if (next && next.id !== current) await execute('previewPatch', next)
    else inform(`It is your turn on no ${next ? 'other ' : ''}patch.`)
  }

  // A key that is pressed again at once must start from where the first press ends.
  const inTurn = pLimit(1)
  const from = (what: string, go: (at: Position) => Promise<void>) =>
    command(what, (operand) => inTurn(async () => go(await start(operand))))
  return {
    commands: {
      nextFile: from('open the next file', (at) => stepFile(at, 1)),
      previousFile: from('open the previous file', (at) => stepFile(at, -1)),
      nextCommit: from('open the next commit', (at) => stepCommit(at, 1)),
      previousCommit: from('open the previous commit', (at) => stepCommit(at, -1)),
      markViewedAndOpenNext: from('mark the file as viewed', markViewedAndOpenNext),
      nextPatchInMyTurn: command('open the next patch', nextTurn),
    },
  }
}
