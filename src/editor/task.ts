import { setTimeout } from 'node:timers/promises'
import * as vscode from 'vscode'
import type { RunTask } from '../app/terminal'
import { shortId } from '../model/ids'

export const taskName = (commit: string) => `CI for ${shortId(commit)}`

/** Of a task that fails within half a second, VS Code says that it could not be launched. */
const launchMs = 700

export const runTask: RunTask = async (commit, work) => {
  const [output, closed] = [new vscode.EventEmitter<string>(), new vscode.EventEmitter<number>()]
  const abort = new AbortController()
  let held: string[] | undefined = []
  const show = (text: string) => {
    const shown = text.replace(/\r?\n/g, '\r\n')
    if (!held) output.fire(shown)
    else if (held.push(shown) > 1000) held.shift()
  }
  let onOpen: () => void
  const opened = new Promise<void>((resolve) => (onOpen = resolve))
  const done = work({ show, signal: abort.signal, opened })
  const terminal: vscode.Pseudoterminal = {
    onDidWrite: output.event,
    onDidClose: closed.event,
    open: () => {
      output.fire(held?.join('') ?? '')
      held = undefined
      onOpen()
      const ending = done.catch(() => 2)
      const launched = setTimeout(launchMs)
      void ending.then(async (code) => {
        if (code !== 0) await launched
        closed.fire(code)
      })
    },
    close: () => {
      abort.abort()
    },
  }
  const execution = new vscode.CustomExecution(() => Promise.resolve(terminal))
  // With a definition of its own, a second run is not taken for the first, whose terminal may still be closing.
  const definition = { type: 'radicle-ci', commit, run: crypto.randomUUID() }
  const task = new vscode.Task(definition, vscode.TaskScope.Workspace, taskName(commit), 'Radicle', execution, [])
  task.presentationOptions = { clear: true, showReuseMessage: false }
  vscode.tasks.executeTask(task).then(undefined, () => {
    onOpen()
  })
  await done
}
