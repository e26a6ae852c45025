import * as vscode from 'vscode'
import { messageOf } from '../model/failure'
import { withoutLinks } from '../model/text'
import type { AskPassphrase } from '../writing/signer'

export async function askToRemember(): Promise<boolean> {
  const choices = [
    { label: 'Until This Window Closes', remember: false },
    { label: 'In the Editor’s Secret Storage', description: 'until you de-authenticate', remember: true },
  ]
  return (
    (
      await vscode.window.showQuickPick(choices, {
        placeHolder: 'Remember the passphrase for how long?',
        ignoreFocusOut: true,
      })
    )?.remember ?? false
  )
}

/** Stays open until the passphrase is right or the user gives up. */
export const askPassphrase: AskPassphrase = async (profile, check) => {
  const box = vscode.window.createInputBox()
  Object.assign(box, {
    title: 'Unlock your Radicle key',
    prompt: withoutLinks(`The passphrase of ${profile.alias}`),
    password: true,
    ignoreFocusOut: true,
  })
  box.buttons = [{ iconPath: new vscode.ThemeIcon('eye'), tooltip: 'Show or Hide the Passphrase' }]
  const passphrase = await new Promise<string | undefined>((resolve) => {
    box.onDidTriggerButton(() => (box.password = !box.password))
    box.onDidChangeValue(() => (box.validationMessage = undefined))
    box.onDidHide(() => {
      resolve(undefined)
    })
    box.onDidAccept(async () => {
      const { value } = box
      box.busy = true
      const problem = await check(value).then(
        (right) => (right ? undefined : 'That passphrase does not unlock your key. Try again.'),
        messageOf,
      )
      box.busy = false
      box.validationMessage = problem && withoutLinks(problem)
      if (problem === undefined) resolve(value)
    })
    box.show()
  })
  box.dispose()
  return passphrase === undefined ? undefined : { passphrase, remember: await askToRemember() }
}
