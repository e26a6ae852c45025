import type { CommandRecords } from '../record'
import { is } from '../when.ts'

export const suggestionsCommands = {
  applyAllSuggestions: { title: 'Apply All Suggestions', icon: 'lightbulb-autofix', when: [is('hasActivePatches')] },
} satisfies CommandRecords
