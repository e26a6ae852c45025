import type { Cob } from '../../model/cobs/cob'
import type { Draft } from '../../model/drafts/draft'
import { disposeAll, onChange, type Disposable } from '../../system/reactive'
import type { App } from '../app'

export function cobOfDraft({ workspace }: App, { owner }: Draft): Cob | undefined {
  return workspace.find(owner.rid)?.store(owner.kind).get(owner.id)
}

/** Reaches every draft, even one whose patch or repository is gone. */
export async function showDraft(app: App, draft: Draft): Promise<void> {
  const [{ ui }, { owner, place, content }] = [app, draft]
  const { rid } = owner
  const repository = app.workspace.isStored(rid) ? await app.workspace.read(rid) : undefined
  const root = repository?.copies.value[0]?.root
  if (owner.kind === 'issue') await repository?.reader.loadIssues()
  if (repository && place.type === 'new' && owner.kind === 'issue') {
    ui.showPage({ type: 'new-issue', rid })
  } else if (root !== undefined && place.type === 'new') {
    ui.showPage({ type: 'new-patch', rid, root, branch: owner.id })
  } else if (root !== undefined && place.type === 'revision') {
    ui.showPage({ type: 'new-patch', rid, root, branch: place.branch, patch: owner.id })
  } else if (cobOfDraft(app, draft)) {
    ui.showPage({ type: 'cob', ...owner }, { compose: place })
  } else {
    await ui.showText([content.title, content.text].filter(Boolean).join('\n\n'))
    ui.inform('The patch or issue of this draft cannot be opened in this window, so here is a copy of its text.', {
      'Discard Draft': () => {
        app.drafts.discard(owner, place)
      },
    })
  }
}

/** Tells the truth about the drafts folder, and clears away the attachments that no draft uses. */
export function watchDrafts({ drafts, attachments, log, ui }: App): Disposable {
  void drafts.ready.then(() => attachments.removeUnused(drafts.all.value)).catch(() => undefined)
  let wasFailing = false
  const parts = [
    onChange(
      () => drafts.problem.value,
      (problem) => {
        if (problem !== undefined) {
          log.error(`Drafts cannot be saved: ${problem}`)
          ui.warn(
            `Drafts cannot be saved to disk (${problem}). They are kept for as long as this window stays open, and saved as soon as that works again.`,
            { 'Show Drafts': () => ui.execute('showDrafts') },
          )
        } else if (wasFailing) ui.mention('Drafts are saved to disk again')
        wasFailing = problem !== undefined
      },
    ),
    onChange(
      () => drafts.damaged.value,
      (files) => {
        const last = files.at(-1)
        if (last === undefined) return
        log.error(`Damaged drafts were set aside: ${files.join(', ')}`)
        ui.warn(
          'A draft’s file is damaged. The file has been kept, so you can open it and copy any text that is left.',
          {
            'Open File': () => ui.showFile(last),
          },
        )
      },
    ),
  ]
  return {
    dispose: () => {
      disposeAll(parts)
    },
  }
}
