import * as vscode from 'vscode'
import type { LocalProblems } from '../../app/ci/local-problems'
import { shortId } from '../../model/ids'
import type { Disposable } from '../../system/reactive'

/** Prints as it goes, and gives an exit code. */
type Work = (print: (text: string) => void, signal: AbortSignal) => Promise<number>

const taskName = (commit: string) => `CI for ${shortId(commit)}`

function terminalFor(work: Work): vscode.Pseudoterminal {
  const [output, closed] = [new vscode.EventEmitter<string>(), new vscode.EventEmitter<number>()]
  const abort = new AbortController()
  const print = (text: string) => {
    output.fire(text.replace(/\r?\n/g, '\r\n'))
  }
  return {
    onDidWrite: output.event,
    onDidClose: closed.event,
    open: () =>
      void work(print, abort.signal).then((code) => {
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
