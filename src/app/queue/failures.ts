import { listFiles } from '../../git/blobs'
import { describeFileLine } from '../../model/ci/log-problem'
import { findRevision, latestRevision } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { quoted, redCaveat, type FailedTest, type Held } from '../../model/merging/queue'
import { fenced, truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import type { Buttons } from '../ui'

function requireFailure({ mergeQueue }: Repository, id: string): { held: Held; failure: FailedTest } {
  const held = mergeQueue.held.value.get(id)
  if (held?.setback.type !== 'failed')
    throw new Failure('invalid', 'This patch is not held back by a failed test. It may have changed since.')
  return { held, failure: held.setback }
}

const errorLine = (error: FailedTest['errors'][number]) => `${describeFileLine(error)}: ${truncate(error.message, 300)}`

/** Opens the patch's own version of the file where the result has the same, since that one takes comments. */
export async function goToError({ ui }: App, repository: Repository, id: string, index = 0): Promise<void> {
  const { held, failure } = requireFailure(repository, id)
  const error = failure.errors[index]
  if (!error) throw new Failure('not-found', 'The log names no line of a file. Open the log to see what failed.')
  const scratch = await repository.diffs.scratch()
  const head = findRevision(repository.require({ kind: 'patch', id }), held.revision)?.head ?? failure.commit
  const blobIn = async (commit: string) => (await listFiles(scratch, commit, error.path).catch(() => []))[0]?.blob
  const isSame = (await blobIn(head)) === (await blobIn(failure.commit))
  await ui.showSpot(repository, isSame ? head : failure.commit, error)
}

export async function openFailureLog({ ui }: App, repository: Repository, id: string): Promise<void> {
  const { commit, run } = requireFailure(repository, id).failure
  await ui.execute(run === undefined ? 'openLocalCiLog' : 'openCiLogInEditor', { rid: repository.rid, commit, run })
}

/** Adds the first errors to the draft of a comment on the patch, and shows it. Nothing is sent. */
export async function draftFailureComment({ drafts, ui }: App, repository: Repository, id: string): Promise<void> {
  const { held, failure } = requireFailure(repository, id)
  const owner = repository.refOf({ kind: 'patch', id })
  const patch = repository.require({ kind: 'patch', id })
  const place = { type: 'comment', revision: (findRevision(patch, held.revision) ?? latestRevision(patch)).id } as const
  const quote = failure.errors.length > 0 ? failure.errors.map(errorLine).join('\n') : failure.excerpt.trim()
  const sentence = `The tests fail when this revision is merged into ${held.branch} at ${shortId(failure.onto)}`
  const text = `${sentence}.${redCaveat(held.branch, failure)}${quote && `\n\n${fenced(quote, 'text')}`}`
  await drafts.reload()
  const content = drafts.get(owner, place)?.content ?? { text: '' }
  if (!content.text.includes(text))
    drafts.save(owner, place, { ...content, text: [content.text, text].filter(Boolean).join('\n\n') })
  ui.showPage({ type: 'cob', ...owner }, { compose: place, content: drafts.get(owner, place)?.content ?? content })
}

export function tellHeld({ ui }: App, { rid, patches }: Repository, { patch: id, branch, setback }: Held): void {
  const title = quoted(patches.get(id)?.title ?? shortId(id))
  const details: Buttons = { 'Open Patch Details': () => ui.execute('viewPatchDetails', { rid, id }) }
  if (setback.type === 'taken-out') {
    ui.warn(`${title} was taken out of the merge queue. ${setback.reason}`, details)
    return
  }
  const [error] = setback.errors
  ui.warn(
    `${title} is held back, because the tests fail when it is merged into ${branch}.${redCaveat(branch, setback)} ${error ? errorLine(error) : ''}`.trim(),
    {
      ...(error
        ? { 'Go to Error': () => ui.execute('goToMergeError', { rid, id }) }
        : { 'Open Test Log': () => ui.execute('openFailureLog', { rid, id }) }),
      'Draft Comment': () => ui.execute('draftFailureComment', { rid, id }),
    },
  )
}
