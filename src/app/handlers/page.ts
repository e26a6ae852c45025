import type { Patch } from '../../model/cobs/patch'
import type { Draft } from '../../model/drafts/draft'
import { describePlace } from '../../model/drafts/place'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { ago } from '../../model/time'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickCob } from '../pick'
import { cobOfDraft, showDraft } from '../tasks/drafts'

function pickDraft(app: App): Promise<Draft> {
  const choices = [...app.drafts.all.value].reverse().map((value) => {
    const { owner, place, content, savedAt } = value
    const about = cobOfDraft(app, value)?.title ?? `${owner.kind} ${shortId(owner.id)}`
    return {
      value,
      icon: 'edit',
      label: truncate(content.text || (content.title ?? ''), 80),
      description: `${describePlace(place)} · ${about} · ${ago(savedAt, Date.now())}`,
    }
  })
  if (choices.length === 0) throw new Failure('invalid', 'You have no unsent drafts.')
  return app.ui.choose('Which unsent draft?', choices)
}

/** The ways to a patch's page, and to a draft. */
export function pageHandlers(app: App): Handlers {
  const subjectOf = async (operand: Operand) => {
    const tab = app.ui.tabInFront()
    const isHidden = ({ id }: Patch) => tab?.id !== id || tab.part !== undefined
    const { repository, cob } = await pickCob(app, 'patch', operand, isHidden, 'The only patch is open already.')
    return { type: 'cob', ...repository.refOf(cob) } as const
  }
  return {
    viewPatchDetails: command('open the patch', async (operand) => {
      app.ui.showPage(await subjectOf(operand))
    }),
    previewPatch: command('open the patch', async (operand) => {
      app.ui.previewPage(await subjectOf(operand))
    }),
    showDrafts: command('show the drafts', async () => showDraft(app, await pickDraft(app))),
  }
}
