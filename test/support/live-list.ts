import { autorun } from '../../src/system/reactive'

/** The choices of a live list for a text, once it has found them all. */
export function settledChoices(list, text) {
  return new Promise<unknown[]>((resolve) => {
    const watching = autorun(() => {
      const { choices, busy } = list.choicesFor(text)
      if (busy) return
      resolve(choices)
      queueMicrotask(() => watching.dispose())
    })
  })
}

/**
 * An answer is part of a label, or `{ typed }` for the first choice of that text, or `{ typed, pick }`. The question
 * has the `list`, and is asked again after a choice that completes the text.
 */
export function scriptedLiveList(ask, pick) {
  return async (list) => {
    for (let value = list.value ?? ''; ;) {
      const answer = await ask({ text: list.placeholder, value, list, choices: await settledChoices(list, value) })
      const [typed, wanted] = answer.typed === undefined ? [value, answer] : [answer.typed, answer.pick ?? '']
      const choices = await settledChoices(list, typed)
      const chosen = pick(
        choices.map((choice: object) => ({ ...choice, value: choice })),
        wanted,
      )
      if (chosen.completes === undefined) return chosen.value
      value = chosen.completes
    }
  }
}
