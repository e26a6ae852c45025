import * as v from 'valibot'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { LocalProblems } from '../../app/ci/local-problems'
import { ciNotifications } from '../../app/ci/notifications'
import { pickCommit, pickFailedLog, pickLog } from '../../app/ci/pick-run'
import { command } from '../../app/commands/handler'
import { operandOf } from '../../app/commands/operand'
import { ciList } from '../../app/lists/ci-rows'
import { prepareLocalRun, runLocally } from '../../app/tasks/local-ci'
import type { Feature } from '../../editor/app'
import { Tree } from '../../editor/tree'
import { problemsView } from './diagnostics'
import { forgetWithTerminal, runInTerminal } from './local-terminal'
import { LogDocuments } from './log-documents'
import { ciStatusBar } from './status-bar'

/** The page asks for this, so that the errors it then lists stay in sight. */
const besideSchema = v.object({ beside: v.literal(true) })

export function ciFeature(app: App): Feature {
  const logs = new LogDocuments(app)
  const localProblems = new LocalProblems(app, problemsView)
  const tree: Tree = new Tree(app.scheduler, 'ci', () => list.rows())
  const list = ciList(app, () => tree.visible.value)
  return {
    parts: [
      tree,
      list,
      logs,
      localProblems,
      forgetWithTerminal(localProblems),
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
      runCiLocally: command('run CI locally', async (operand) => {
        const { repository, commit } = await pickCommit(app, operand)
        const run = await prepareLocalRun(app, { rid: repository.rid, commit })
        await runInTerminal(commit, (terminal) => runLocally(app, run, localProblems, terminal))
      }),
    },
  }
}
