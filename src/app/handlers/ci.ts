import { nidPattern } from '../../model/ids'
import type { App } from '../app'
import { pickCommit, pickLog, pickRun } from '../ci/pick-run'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickRepository } from '../pick'
import { removeCiObstacle, setNodeTrusted, showRuns } from '../tasks/ci'

async function pickUnknownNode(app: App, operand: Operand): Promise<string> {
  if (operand.nid !== undefined && nidPattern.test(operand.nid)) return operand.nid
  return (await pickRun(app, operand, ({ trusted }) => !trusted, 'No unknown node has run this commit.')).run.node
}

export function ciHandlers(app: App): Handlers {
  return {
    showCiRuns: command('list the CI runs', async (operand) => {
      const { repository, commit } = await pickCommit(app, operand)
      await showRuns(app, { rid: repository.rid, commit, id: operand.id })
    }),
    openCiLog: command('open the log', async (operand) => app.ui.openInBrowser((await pickLog(app, operand)).run.log)),
    trustCiNode: command('trust the node', async (operand) => {
      const nid = await pickUnknownNode(app, operand)
      if (await setNodeTrusted(app, nid, true))
        app.ui.inform(`CI results from ${nid} are trusted from now on.`, {
          Undo: () => setNodeTrusted(app, nid, false),
        })
    }),
    mendCi: command('make CI results arrive', async (operand) =>
      removeCiObstacle(app, { rid: (await pickRepository(app, operand)).rid, id: operand.id }),
    ),
  }
}
