import { runnerName } from '../../model/ci/test-result'
import { nidPattern } from '../../model/ids'
import type { App } from '../app'
import { pickCommit, pickLog, pickRun } from '../ci/pick-run'
import { changeRunner } from '../ci/test-runner'
import { command, type Handlers } from '../commands/handler'
import type { Operand } from '../commands/operand'
import { pickCopy, pickRepository } from '../pick'
import { removeCiObstacle, setNodeTrusted, showRuns } from '../tasks/ci'
import { setUpCi } from '../tasks/ci-setup'
import { runLocally } from '../tasks/local-ci'
import { publishLocalResult } from '../tasks/publish-result'

async function pickUnknownNode(app: App, operand: Operand): Promise<string> {
  if (operand.nid !== undefined && nidPattern.test(operand.nid)) return operand.nid
  return (await pickRun(app, operand, ({ trusted }) => !trusted, 'No unknown node has run this commit.')).run.node
}

export function ciHandlers(app: App): Handlers {
  /** A command ends once its test has begun. */
  const goOn = (what: string, { ended }: { ended: Promise<void> }) => {
    ended.catch((error: unknown) => {
      app.ui.report(what, error)
    })
  }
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
    runCiLocally: command('run CI locally', async (operand) => {
      const { repository, commit } = await pickCommit(app, operand)
      goOn('run CI locally', await runLocally(app, { rid: repository.rid, commit }))
    }),
    setUpCi: command('set up CI', async (operand) => {
      const repository = await pickRepository(app, operand)
      goOn('try the script', await setUpCi(app, repository, await pickCopy(app, repository, operand)))
    }),
    chooseTestRunner: command('choose how to test', async (operand) => {
      const repository = await pickRepository(app, operand)
      const checkedOut = operand.commit ?? repository.copies.value[0]?.head.value?.commit
      const commit = checkedOut ?? (await repository.branchHead(repository.requireProject().defaultBranch))
      const runner = await changeRunner(app, repository, commit)
      app.ui.mention(`${repository.name} is tested with ${runnerName(runner)} from now on.`)
    }),
    publishCiResult: command('publish the result', (operand) => publishLocalResult(app, operand)),
    mendCi: command('make CI results arrive', async (operand) =>
      removeCiObstacle(app, { rid: (await pickRepository(app, operand)).rid, id: operand.id }),
    ),
  }
}
