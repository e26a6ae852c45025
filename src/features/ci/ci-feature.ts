import * as v from 'valibot'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { forgetLocalProblems, showLocalProblems } from '../../app/ci/local-problems'
import { ciNotifications } from '../../app/ci/notifications'
import { pickCommit, pickFailedLog, pickLog } from '../../app/ci/pick-run'
import { command } from '../../app/commands/handler'
import { operandOf } from '../../app/commands/operand'
import { ciList } from '../../app/lists/ci-rows'
import { localLog } from '../../app/tasks/local-ci'
import type { Feature } from '../../editor/app'
import { taskName } from '../../editor/task'
import { Tree } from '../../editor/tree'
import { problemsView } from './diagnostics'
import { LogDocuments } from './log-documents'
import { planProblems } from './plan-problems'
import { ciStatusBar } from './status-bar'

/** The page asks for this, so that the errors it then lists stay in sight. */
const besideSchema = v.object({ beside: v.literal(true) })

/** A local run's problems go when its terminal is closed, as a log's do. */
function forgetWithTerminal(app: App): vscode.Disposable {
  return vscode.window.onDidCloseTerminal((closed) => {
    forgetLocalProblems(app, (commit) => {
      const wasLast = (name: string) =>
        closed.name.includes(name) && !vscode.window.terminals.some((open) => open.name.includes(name))
      // A terminal is used again for the next test, under that one's name.
      return wasLast(taskName(commit)) || wasLast(taskName(''))
    })
  })
}

export function ciFeature(app: App): Feature {
  const logs = new LogDocuments(app)
  const tree: Tree = new Tree(app.scheduler, 'ci', () => list.rows())
  const list = ciList(app, () => tree.visible.value)
  return {
    parts: [
      tree,
      list,
      logs,
      showLocalProblems(app, problemsView),
      forgetWithTerminal(app),
      ...planProblems(),
      ciNotifications(app, () => vscode.commands.executeCommand('radicle.ci.focus')),
      ...ciStatusBar(app),
    ],
    commands: {
      openCiLogInEditor: {
        what: 'open the log',
        run: async (argument) =>
          logs.open(
            await pickLog(app, operandOf(argument)),
            v.is(besideSchema, argument) ? vscode.ViewColumn.Beside : undefined,
          ),
      },
      openFailedCiLog: command('open the log', async (operand) => logs.open(await pickFailedLog(app, operand))),
      openLocalCiLog: command('open the log', async (operand) => {
        const { repository, commit } = await pickCommit(app, operand)
        const hasFailed = app.localCi.get(commit)?.state !== 'passed'
        await logs.openLocal(repository, commit, await localLog(app, repository, commit), hasFailed)
      }),
    },
  }
}
