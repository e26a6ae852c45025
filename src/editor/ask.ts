import * as vscode from 'vscode'
import type { Choice, Question, Typing } from '../app/ui'
import { Failure } from '../model/failure'
import { withoutIcons, withoutLinks } from '../model/text'

// Every input box, and every item of a pick list, goes through here. Dismissing a question cancels the command that asked.

type Item<T> = vscode.QuickPickItem & { value: T }

export function answered<T>(answer: T | undefined): T {
  if (answer === undefined) throw new Failure('cancelled', 'The question was dismissed.')
  return answer
}

/**
 * A pick list draws `$(name)` as an icon and obeys marks of direction. Its hover reads a description as Markdown, and
 * would fetch an image.
 */
function asText(text: string): string {
  return withoutIcons(text.replace(/[\u202a-\u202e\u2066-\u2069]/g, ''))
    .replace(/\p{Cc}+/gu, ' ')
    .replaceAll('](', ']\u200b(')
}

export function toItem<T>({ value, label, icon, description, detail, picked = false }: Choice<T>): Item<T> {
  return {
    value,
    picked,
    label: `${icon === undefined ? '' : `$(${icon}) `}${asText(label)}`,
    description: asText(description ?? ''),
    ...(detail !== undefined && { detail: asText(detail) }),
  }
}

export async function choose<T>(placeHolder: string, choices: readonly Choice<T>[], title?: string): Promise<T> {
  const options = { placeHolder, matchOnDescription: true, ...(title !== undefined && { title }) }
  return answered(await vscode.window.showQuickPick(choices.map(toItem), options)).value
}

export async function chooseMany<T>(placeHolder: string, choices: readonly Choice<T>[]): Promise<T[]> {
  const options = { placeHolder, canPickMany: true, matchOnDescription: true } as const
  return answered(await vscode.window.showQuickPick(choices.map(toItem), options)).map((item) => item.value)
}

/** A pick list in which what is typed or pasted can itself be a choice. `more` adds choices as they are found. */
export async function chooseOrType<T>(
  placeholder: string,
  choices: readonly Choice<T>[],
  typed: (text: string) => Choice<T> | undefined,
  options: Typing<T> = {},
): Promise<T> {
  const pick = vscode.window.createQuickPick<Item<T>>()
  let items = choices.map(toItem)
  let hadTyped = false
  const fill = (force: boolean) => {
    const own = typed(pick.value)
    if (force || own || hadTyped)
      pick.items = own
        ? [{ ...toItem(own), alwaysShow: true }, ...items.filter((item) => item.value !== own.value)]
        : items
    hadTyped = own !== undefined
  }
  Object.assign(pick, {
    placeholder,
    title: options.title,
    // What is to be pasted often has to be fetched from another window.
    ignoreFocusOut: options.title !== undefined,
    matchOnDescription: true,
    value: options.value ?? '',
    busy: options.more !== undefined,
  })
  fill(true)
  void options.more?.then((all) => {
    items = all.map(toItem)
    pick.busy = false
    fill(true)
  })
  const chosen = await new Promise<Item<T> | undefined>((resolve) => {
    pick.onDidChangeValue(() => {
      fill(false)
    })
    pick.onDidAccept(() => {
      const item = pick.selectedItems[0]
      const own = typed(pick.value)
      // Enter can arrive before the list has caught up with the typing.
      if (item && !(own && item.alwaysShow)) resolve(item)
      else if (own) resolve(toItem(own))
    })
    pick.onDidHide(() => {
      resolve(undefined)
    })
    pick.show()
  })
  pick.dispose()
  return answered(chosen).value
}

export async function input({ problem, prompt, ...options }: Question): Promise<string> {
  const validateInput = (text: string) => {
    const found = problem?.(text)
    return typeof found === 'object'
      ? { message: withoutLinks(found.warning), severity: vscode.InputBoxValidationSeverity.Warning }
      : found && withoutLinks(found)
  }
  return answered(
    await vscode.window.showInputBox({
      ignoreFocusOut: true,
      ...options,
      ...(prompt !== undefined && { prompt: withoutLinks(prompt) }),
      ...(problem && { validateInput }),
    }),
  )
}

export async function choosePath(
  kind: 'file' | 'folder',
  { title, button, near }: { title: string; button?: string; near?: string },
): Promise<string> {
  const chosen = await vscode.window.showOpenDialog({
    title,
    canSelectFiles: kind === 'file',
    canSelectFolders: kind === 'folder',
    ...(button !== undefined && { openLabel: button }),
    ...(near !== undefined && { defaultUri: vscode.Uri.file(near) }),
  })
  return answered(chosen?.[0]).fsPath
}

export async function chooseNewFile(suggested: string): Promise<string> {
  return answered(await vscode.window.showSaveDialog({ defaultUri: vscode.Uri.file(suggested) })).fsPath
}
