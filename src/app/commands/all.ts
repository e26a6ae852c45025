// The script that writes the manifest runs these files in Node.js as they are, so their imports end in `.ts`.
import type { CommandRecord } from './record'
import { administrationCommands } from './records/administration.ts'
import { branchesCommands } from './records/branches.ts'
import { changesCommands } from './records/changes.ts'
import { ciCommands } from './records/ci.ts'
import { editingCommands } from './records/editing.ts'
import { helpCommands } from './records/help.ts'
import { inboxCommands } from './records/inbox.ts'
import { issuesCommands } from './records/issues.ts'
import { networkCommands } from './records/network.ts'
import { originsCommands } from './records/origins.ts'
import { patchesCommands } from './records/patches.ts'
import { queueCommands } from './records/queue.ts'
import { reviewCommands } from './records/review.ts'
import { searchCommands } from './records/search.ts'
import { seriesCommands } from './records/series.ts'
import { suggestionsCommands } from './records/suggestions.ts'
import { triageCommands } from './records/triage.ts'

/** By the heading that they have in docs/commands.md. */
export const commandSections = {
  Patches: patchesCommands,
  Changes: changesCommands,
  Editing: editingCommands,
  Review: reviewCommands,
  Branches: branchesCommands,
  CI: ciCommands,
  'Network and identity': networkCommands,
  'Running a repository': administrationCommands,
  'Issues, inbox and drops': issuesCommands,
  'Merge queue': queueCommands,
  'From the code, and after a merge': originsCommands,
  'Answering a review': { ...seriesCommands, ...suggestionsCommands },
  Search: searchCommands,
  'Several patches at once': triageCommands,
  Inbox: inboxCommands,
  Help: helpCommands,
}

type KeysOf<T> = T extends unknown ? keyof T : never

/** A command's id, without the `radicle.` in front. */
export type CommandName = KeysOf<(typeof commandSections)[keyof typeof commandSections]>

export const commandRecords = Object.fromEntries(
  Object.values(commandSections).flatMap((section) => Object.entries(section)),
) as Record<CommandName, CommandRecord>

export function recordOf(name: CommandName): CommandRecord {
  return commandRecords[name]
}
