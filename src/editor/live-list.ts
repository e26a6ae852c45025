import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { LiveChoice, LiveList } from '../app/ui'
import { autorun } from '../system/reactive'
import { answered, toItem } from './ask'

type Item<T> = vscode.QuickPickItem & { value: LiveChoice<T> }

const looksOf = ({ label, description, detail }: vscode.QuickPickItem) => JSON.stringify([label, description, detail])

export async function chooseLive<T>(list: LiveList<T>): Promise<T> {
  const pick = vscode.window.createQuickPick<Item<T>>()
  // The editor only marks what was typed. Which choices fit is the list's to say.
  Object.assign(pick, {
    placeholder: list.placeholder,
    title: list.title,
    matchOnDescription: true,
    matchOnDetail: true,
  })
  const typed = shallowRef(list.value ?? '')
  let drawnFor: string | undefined
  /** The text at which Enter was pressed before there was anything to choose. */
  let enteredAt: string | undefined
  let settle: (chosen: { value: T } | undefined) => void
  const chosen = new Promise<{ value: T } | undefined>((resolve) => (settle = resolve))

  const take = (choice: LiveChoice<T>) => {
    enteredAt = undefined
    if ('completes' in choice) pick.value = typed.value = choice.completes
    else settle(choice)
  }
  const draw = () => {
    const text = typed.value
    const { choices, busy = false } = list.choicesFor(text)
    const items = choices.map((choice) => ({ ...toItem({ ...choice, value: choice }), alwaysShow: true }))
    pick.busy = busy
    if (text !== drawnFor || items.map(looksOf).join() !== pick.items.map(looksOf).join()) {
      // More hits must not take the selection from under the person's arrow keys.
      const active = text === drawnFor ? pick.activeItems.filter((item) => item !== pick.items[0]).map(looksOf) : []
      const kept = items.filter((item) => active.includes(looksOf(item))).slice(0, 1)
      pick.items = items
      if (kept.length > 0) pick.activeItems = kept
    }
    drawnFor = text
    if (enteredAt === text && choices[0]) take(choices[0])
  }

  const drawing = autorun(draw)
  pick.onDidChangeValue((text) => (typed.value = text))
  pick.onDidAccept(() => {
    // Enter can arrive before the list has caught up with the typing.
    const [selected] = pick.selectedItems
    const isCurrent = selected && drawnFor === typed.value && pick.items.includes(selected)
    const choice = isCurrent ? selected.value : list.choicesFor(typed.value).choices[0]
    if (choice) take(choice)
    else enteredAt = typed.value
  })
  pick.onDidHide(() => {
    settle(undefined)
  })
  pick.show()
  // A value that is there before the box shows is selected, and the next key would replace it.
  if (typed.value !== '') pick.value = typed.value
  const answer = await chosen
  drawing.dispose()
  pick.dispose()
  return answered(answer).value
}
