import type { App } from '../app'
import { command, type Handlers } from '../commands/handler'
import type { CobList } from '../lists/cob-list'
import { pickRepository } from '../pick'
import { openDropFile } from '../tasks/drop'

export function issueFilterHandlers(list: CobList<'issue'>): Handlers {
  return {
    filterIssues: command('filter the issues', () => list.askForFilter()),
    clearIssueFilter: command('clear the filter', () => (list.query.value = '')),
  }
}

export function issuesHandlers(app: App): Handlers {
  const { ui } = app
  return {
    createIssue: command('open an issue', async (operand) => {
      ui.showPage({ type: 'new-issue', rid: (await pickRepository(app, operand)).rid })
    }),
    openDropFile: command('open the diff', (operand) => openDropFile(app, operand)),
  }
}
