import { shallowRef } from '@vue/reactivity'
import { changedFiles } from '../../git/changes'
import { runnerName } from '../../model/ci/test-result'
import type { Patch, Revision } from '../../model/cobs/patch'
import type { Landing, Lower, MergeMethod, Rebasing } from '../../model/merging/landing'
import { tally } from '../../model/review/verdicts'
import type { BoxMethod, BoxView, QueueView } from '../../protocol/box'
import type { Handlers } from '../../protocol/messages'
import { LocalTests } from '../../saved/local-tests'
import type { Repository } from '../../state/repository'
import { FileWatch } from '../../system/file-watch'
import { derive, disposeAll, type Disposable } from '../../system/reactive'
import { readBox } from '../../writing/merging/box'
import { mergePatch } from '../../writing/merging/merge'
import { describeStayed } from '../../writing/proposing/follow'
import { rebasePatch } from '../../writing/rebasing'
import type { App } from '../app'
import { knownRunner } from '../ci/test-runner'
import { pickCopy } from '../pick'
import { goToError } from '../queue/failures'
import { queueShown } from '../queue/joining'
import { asMerger, tellResult } from '../tasks/merger'
import { conflictBox } from './conflict-box'
import type { Readings } from './readings'

export interface MergeBox extends Disposable {
  view(): BoxView | undefined
  handlers: Pick<Handlers, BoxMethod>
}

/** Read reactively, since a verdict or a CI result changes nothing that git was asked. */
function standingsOf({ patches, turns, ci }: Repository, beneath: readonly Lower[]): BoxView['lowers'] {
  const lowers: BoxView['lowers'] = {}
  for (const { id, revision, head, status } of beneath) {
    const patch = status === 'merged' ? undefined : patches.get(id)
    if (patch)
      lowers[id] = { verdicts: tally(turns.standings(patch, patch.revisions[revision - 1])), ci: ci.of(head, patch) }
  }
  return lowers
}

/** The host's end of the box on one patch's page. */
export function mergeBox(
  app: App,
  repository: Repository,
  readings: Readings,
  id: string,
  shown: () => { patch: Patch; revision: Revision } | undefined,
): MergeBox {
  const { resolving, mergeChoices } = repository
  const root = resolving.worktree(id)
  const method = shallowRef<MergeMethod>()
  const changes = shallowRef(0)
  const reread = () => void changes.value++
  const conflicts = conflictBox(
    app,
    repository,
    id,
    (purpose): Landing | Rebasing | undefined => planFor(purpose),
    reread,
  )
  const box = readings.add(
    'box',
    () => [
      shown()?.patch,
      shown()?.revision.id,
      method.value,
      changes.value,
      repository.reader.updated.value.count,
      repository.patches.all.value,
      repository.project.value,
      repository.mergeFacts.settingsKey,
      app.isTrusted(),
      repository.copies.value.map(({ head }) => head.value?.branch).join(),
    ],
    async (_, failed): Promise<BoxView | undefined> => {
      const { patch, revision } = shown() ?? {}
      if (!patch || !revision || !repository.project.value) return undefined
      const view = await readBox(repository, patch, revision, method.value)
      if (view.problem) failed('box', view.problem.reason)
      return { ...view, ...(await conflicts.read(patch, [view.landing?.conflict, view.rebasing?.conflict])) }
    },
  )
  const choices = shallowRef(0)
  const choiceWatch = new FileWatch(
    app.scheduler,
    () => [new LocalTests(app.dataDir, repository.rid).choiceFile],
    () => choices.value++,
  )
  const runner = derive(
    () => [
      choices.value,
      changes.value,
      app.settings.get('ci.testCommand'),
      app.settings.get('ci.localAdapter.command'),
    ],
    () => knownRunner(app, repository),
  )
  const queueView = (): QueueView => {
    const { mergeQueue, ci, profile } = repository
    const waiting = mergeQueue.waitingOf(id)
    const awaitsNode = waiting?.state === 'testing' && waiting.entry.runner === 'node'
    return {
      runner: runner.result.value && runnerName(runner.result.value),
      waiting,
      obstacle: awaitsNode ? ci.obstacle(profile.nid) : undefined,
      held: mergeQueue.held.value.get(id),
    }
  }
  const planFor = (purpose: 'merge' | 'rebase') => box.value?.[purpose === 'merge' ? 'landing' : 'rebasing']

  const handlers: MergeBox['handlers'] = {
    ...conflicts.handlers,
    chooseMethod: async (choice) => {
      method.value = choice.method
      if (!choice.once && !['agree', 'record'].includes(choice.method)) await mergeChoices.setMethod(choice.method)
    },
    editMergeMessage: async (edit) => {
      await mergeChoices.setMessage(id, edit.method, edit.text)
      if (edit.text === undefined) reread()
    },
    merge: async (request) => {
      const copy = await pickCopy(app, repository, {})
      const result = await asMerger(app, repository, copy, 'Merging the patch', (merger) =>
        mergePatch(merger, { ...request, patch: id }),
      ).finally(reread)
      await app.ui.mergeEditor.forget(root)
      tellResult(app, repository, result)
    },
    testAndMerge: (request) => queueShown(app, repository, { ...request, patch: id }).finally(reread),
    openFailure: ({ index }) => goToError(app, repository, id, index),
    rebase: async ({ key }) => {
      const copy = await pickCopy(app, repository, {})
      const stayed = await asMerger(app, repository, copy, 'Rebasing the patch', (merger) =>
        rebasePatch(merger, id, key),
      ).finally(reread)
      await app.ui.mergeEditor.forget(root)
      if (stayed.length > 0) app.ui.inform(['The patch is rebased.', ...describeStayed(stayed)].join(' '))
    },
    showResult: async (request) => {
      const { onto, tree, apart, heldBack } = planFor(request.for) ?? {}
      const { from, to } = request.apart ? (apart ?? {}) : { from: onto, to: tree }
      if (from === undefined || to === undefined) return
      const scratch = await repository.diffs.scratch()
      const side = { dir: scratch.dir }
      const title = !request.apart ? 'as it would land' : heldBack ? 'reviewed ↔ result' : 'what the answers changed'
      await app.ui.showDiffs(
        { title, old: side, new: side },
        await changedFiles(scratch, from, to),
        shown()?.patch.title ?? '',
      )
    },
  }
  return {
    handlers,
    view: () =>
      box.value && {
        ...box.value,
        lowers: standingsOf(repository, box.value.landing?.beneath ?? []),
        queue: queueView(),
      },
    dispose: () => {
      disposeAll([conflicts, choiceWatch, runner])
    },
  }
}
