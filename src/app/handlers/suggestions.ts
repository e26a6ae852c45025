import { isActive } from '../../model/cobs/patch'
import { count, listOf } from '../../model/text'
import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import { orInFront } from '../diffs/diff-ref'
import { pickPatch } from '../pick'
import { applyAllSuggestions, type Applied } from '../tasks/applying'

function describe({ applied, left, unsaved }: Applied): string {
  if (applied + left.length === 0) return 'This patch has no suggestion that is left to apply.'
  const places = listOf(
    left.map(({ words }) => words),
    10,
  )
  return [
    applied > 0 ? `Applied ${count(applied, 'suggestion')} to your working files.` : 'No suggestion could be applied.',
    unsaved > 0 &&
      `${count(unsaved, 'file')} had other unsaved edits, and ${unsaved === 1 ? 'is' : 'are'} not saved yet.`,
    left.length > 0 && `Not applied: ${places}.`,
  ]
    .filter(Boolean)
    .join(' ')
}

export function suggestionsHandlers(app: App): Handlers {
  const { ui } = app
  return {
    applyAllSuggestions: command('apply the suggestions', async (operand) => {
      const { repository, patch } = await pickPatch(
        app,
        orInFront(app, operand),
        isActive,
        'No patch is open, so there are no suggestions to apply.',
      )
      const ref = repository.refOf(patch)
      const result = await applyAllSuggestions(app, ref)
      if (!result) return
      const [first] = result.left
      if (first)
        ui.warn(describe(result), { 'Show Thread': () => ui.execute('openThread', { ...ref, post: first.post }) })
      else ui.inform(describe(result))
    }),
  }
}
