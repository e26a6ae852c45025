import { hasVerdict, localLooks } from '../../model/ci/test-result'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { checkPublishable, publishResult } from '../../writing/ci-result'
import type { App } from '../app'
import type { Operand } from '../commands/operand'

/** The operand's local result, else one that the person picks. */
async function pickResult({ localCi, ui }: App, { commit }: Operand) {
  const choices = [...localCi].reverse().flatMap(([id, result]) =>
    hasVerdict(result) && !result.isPublished && [undefined, id].includes(commit)
      ? {
          value: { commit: id, result },
          label: result.title,
          description: `${localLooks[result.state].text} · ${shortId(id)}`,
        }
      : [],
  )
  const [only, another] = choices
  if (!only) throw new Failure('invalid', 'No local result is waiting to be published. Use “Run CI Locally” first.')
  return another ? ui.choose('Publish which result?', choices) : only.value
}

/** Signs a result from this machine, so that others see it as a badge. */
export async function publishLocalResult(app: App, operand: Operand): Promise<void> {
  const { commit, result } = await pickResult(app, operand)
  const { rid, state, title } = result
  const repository = app.workspace.require(rid)
  await checkPublishable(repository, commit)
  const detail = `Everyone who has the repository will see that “${truncate(title, 60)}” ${state} on your node. The result is signed with your key, and cannot be taken back. The log stays on this device.`
  if (!(await app.ui.confirm(`Publish the local result for commit ${shortId(commit)}?`, detail, 'Publish Result')))
    return
  await app.ui.busy('Publishing the result', () =>
    publishResult(app.queue, repository, { commit, title, result: state }),
  )
  const now = app.localCi.get(commit)
  if (now?.at === result.at) app.localCi.set(commit, { ...now, isPublished: true })
}
