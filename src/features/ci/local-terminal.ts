import * as vscode from 'vscode'
import type { LocalProblems } from '../../app/ci/local-problems'
import type { Terminal } from '../../app/tasks/local-ci'
import { shortId } from '../../model/ids'
import type { Disposable } from '../../system/reactive'

/** Gives an exit code. */
type Work = (terminal: Terminal) => Promise<number>

const taskName = (commit: string) => `CI for ${shortId(commit)}`
const showProblems = () => vscode.commands.executeCommand('workbench.panel.markers.view.focus')

function terminalFor(work: Work): vscode.Pseudoterminal {
  const [output, closed] = [new vscode.EventEmitter<string>(), new vscode.EventEmitter<number>()]
  const abort = new AbortController()
  const show = (text: string) => {
    output.fire(text.replace(/\r?\n/g, '\r\n'))
  }
  return {
    onDidWrite: output.event,
    onDidClose: closed.event,
    open: () =>
      void work({ show, signal: abort.signal, showProblems }).then((code) => {
        closed.fire(code)
      }),
    close: () => {
      abort.abort()
    },
  }
}

export async function runInTerminal(commit: string, work: Work): Promise<void> {
  const execution = new vscode.CustomExecution(() => Promise.resolve(terminalFor(work)))
  const definition = { type: 'radicle-ci', commit }
  await vscode.tasks.executeTask(
    new vscode.Task(definition, vscode.TaskScope.Workspace, taskName(commit), 'Radicle', execution, []),
  )
}

/** A local run's terminal is its log, so its problems go when that closes. */
export function forgetWithTerminal(problems: LocalProblems): Disposable {
  return vscode.window.onDidCloseTerminal((closed) => {
    problems.forgetWhere((commit) => {
      const isIts = ({ name }: vscode.Terminal) => name.includes(taskName(commit))
      return isIts(closed) && !vscode.window.terminals.some(isIts)
    })
  })
}
