import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { execute } from '../../editor/commands'
import { inform, mention, warn } from '../../editor/notify'
import type { Pages } from '../../editor/pages/pages'
import type { Draft } from '../../model/drafts/draft'
import { describePlace } from '../../model/drafts/place'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { truncate } from '../../model/text'
import { ago } from '../../model/time'
import { onChange } from '../../system/reactive'

/** Tells the truth about the drafts folder, and reaches every draft, even one whose patch or repository is gone. */
export function draftsFeature(app: App, pages: Pages): Feature {
  const { drafts, workspace } = app
  void drafts.ready.then(() => app.attachments.removeUnused(drafts.all.value)).catch(() => undefined)
  let wasFailing = false

  const cobOf = ({ owner }: Draft) => workspace.find(owner.rid)?.store(owner.kind).get(owner.id)
  const show = async (draft: Draft) => {
    const { owner, place, content } = draft
    const repository = workspace.find(owner.rid)
    const root = repository?.copies.value[0]?.root
    if (owner.kind === 'issue') await repository?.reader.loadIssues()
    if (root !== undefined && place.type === 'new') {
      pages.open(
        owner.kind === 'issue'
          ? { type: 'new-issue', rid: owner.rid }
          : { type: 'new-patch', rid: owner.rid, root, branch: owner.id },
      )
    } else if (root !== undefined && place.type === 'revision') {
      pages.open({ type: 'new-patch', rid: owner.rid, root, branch: place.branch, patch: owner.id })
    } else if (cobOf(draft)) {
      pages.open({ type: 'cob', ...owner }, { compose: place })
    } else {
      const text = [content.title, content.text].filter(Boolean).join('\n\n')
      await vscode.window.showTextDocument(
        await vscode.workspace.openTextDocument({ content: text, language: 'markdown' }),
      )
      inform('What this draft belongs to is not open in this window, so here is a copy of its text.', {
        'Discard Draft': () => {
          drafts.discard(owner, place)
        },
      })
    }
  }

  return {
    parts: [
      onChange(
        () => drafts.problem.value,
        (problem) => {
          if (problem !== undefined) {
            app.log.error(`Drafts cannot be saved: ${problem}`)
            warn(
              `Drafts cannot be saved to disk (${problem}). They are kept for as long as this window stays open, and saved as soon as that works again.`,
              {
                'Show Drafts': () => execute('showDrafts'),
              },
            )
          } else if (wasFailing) mention('Drafts are saved to disk again')
          wasFailing = problem !== undefined
        },
      ),
      onChange(
        () => drafts.damaged.value,
        (files) => {
          const last = files.at(-1)
          if (last === undefined) return
          app.log.error(`Damaged drafts were set aside: ${files.join(', ')}`)
          warn('A draft’s file is damaged. It was set aside, and whatever text it holds can be copied from it.', {
            'Open File': () => vscode.window.showTextDocument(vscode.Uri.file(last)),
          })
        },
      ),
    ],
    commands: {
      showDrafts: command('show the drafts', async () => {
        if (drafts.all.value.length === 0) throw new Failure('invalid', 'You have no unsent drafts.')
        const choices = [...drafts.all.value].reverse().map((value) => ({
          value,
          icon: 'edit',
          label: truncate(value.content.text || (value.content.title ?? ''), 80),
          description: `${describePlace(value.place)} · ${cobOf(value)?.title ?? `${value.owner.kind} ${shortId(value.owner.id)}`} · ${ago(value.savedAt, Date.now())}`,
        }))
        await show(await choose('Which unsent draft?', choices))
      }),
    },
  }
}
