import { listBranches } from '../../git/branches'
import { detached } from '../../model/changes/push-plan'
import type { CobRef } from '../../model/cobs/cob'
import { isActive, revisionNumber } from '../../model/cobs/patch'
import { Failure } from '../../model/failure'
import { ruleFor } from '../../model/merging/branch-rules'
import { majorityOf } from '../../model/network/identity'
import { count } from '../../model/text'
import type { Repository } from '../../state/repository'
import { applyIntent } from '../../writing/intents'
import { continuedPatch, targetBranches, type Source } from '../../writing/proposing/plan'
import { allowPatches } from '../../writing/proposing/unagreed'
import type { App } from '../app'

interface CopyRef {
  rid: string
  root: string
}

/** What a working copy has checked out now. */
async function checkedOut({ workspace }: App, { rid, root }: CopyRef): Promise<Source> {
  const repository = workspace.require(rid)
  const copy = repository.copies.value.find((found) => found.root === root)
  if (!copy) throw new Failure('not-found', `${root} is not open in this window.`)
  await copy.refresh()
  return { repository, copy, branch: copy.head.value?.branch ?? detached }
}

/** Shows the page from which the checked-out branch becomes a patch. */
export async function beginPatch(app: App, at: CopyRef): Promise<void> {
  const { repository, copy, branch } = await checkedOut(app, at)
  const tracked = repository.patches.get(copy.head.value?.patch ?? '')
  if (tracked && isActive(tracked)) {
    const question = `${branch} belongs to a patch already. Open another from it?`
    if (
      !(await app.ui.confirm(
        question,
        'To add your new commits to that patch, use “Update Patch…” instead.',
        'Open Another Patch',
      ))
    )
      return
  }
  app.ui.showPage({ type: 'new-patch', ...at, branch })
}

/** The id of the patch that the checked-out commits belong to, if that can be told. */
export async function patchToRevise(app: App, at: CopyRef): Promise<string | undefined> {
  const source = await checkedOut(app, at)
  return source.copy.head.value?.patch ?? (await continuedPatch(source))?.id
}

/** Shows the page from which the checked-out branch becomes a revision of the patch. */
export async function beginRevision(app: App, at: CopyRef, patch: string): Promise<void> {
  app.ui.showPage({ type: 'new-patch', ...at, branch: (await checkedOut(app, at)).branch, patch })
}

/** Asks for a name, and checks out a new branch where HEAD is. Uncommitted edits stay as they are. */
export async function createBranch({ ui }: App, { copy }: Source): Promise<void> {
  const taken = (await listBranches(copy.git)).map(({ name }) => name)
  const problem = (text: string) => {
    if (taken.includes(text.trim())) return 'A branch of that name exists already.'
    return /^[^\s~^:?*[\\-][^\s~^:?*[\\]*$/.test(text.trim())
      ? undefined
      : 'Give a name with no spaces, such as fix-typo.'
  }
  const name = (await ui.input({ prompt: 'A name for the new branch', problem })).trim()
  await copy.exclusively(() => copy.git.text(['switch', '--no-track', '--create', name]))
}

/** Lets patches target a branch, once the person agrees to the change of identity. */
export async function allowTarget({ ui, queue }: App, repository: Repository, branch: string): Promise<void> {
  const hasRule = () => ruleFor(repository.requireProject(), branch).allowed.length > 0
  const basis = hasRule() ? undefined : (await repository.identity.read()).current
  if (basis) {
    const others = majorityOf(basis.document) - 1
    const detail = [
      `This adds a rule to the repository’s identity: the delegates may merge into it, and ${basis.document.threshold} of them must agree.`,
      others === 0
        ? 'It takes effect at once.'
        : `It takes effect when ${count(others, 'more delegate has', 'more delegates have')} accepted it.`,
    ]
    if (!(await ui.confirm(`Allow patches for ${branch}?`, detail.join('\n\n'), others === 0 ? 'Add Rule' : 'Propose')))
      return
  }
  await ui.busy(`Allowing patches for ${branch}`, () => allowPatches(queue, repository, branch, basis))
  if ((await targetBranches(repository)).includes(branch)) return
  ui.inform(
    hasRule()
      ? `Your part is done. ${branch} takes patches once enough delegates have published it under its rule.`
      : 'The rule is proposed. The other delegates can accept it under Proposed Changes, in the Node view.',
  )
}

export async function withdrawRevision(app: App, ref: CobRef, revision: string): Promise<void> {
  const repository = app.workspace.require(ref.rid)
  const number = revisionNumber(repository.require({ kind: 'patch', id: ref.id }), revision)
  const detail = 'Everyone will stop seeing it, and its comments and reviews too. Your branch stays as it is.'
  if (!(await app.ui.confirm(`Withdraw revision ${number}?`, detail, 'Withdraw'))) return
  await app.ui.busy('Withdrawing the revision', () =>
    applyIntent(app.queue, repository, ref, { type: 'delete', post: revision }),
  )
}
