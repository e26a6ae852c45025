import { execFileSync } from 'node:child_process'
import { Failure, messageOf } from '../../src/model/failure'
import { scriptedDocuments } from './documents'
import { scriptedLiveList } from './live-list'

const fits = (wanted, text = '') => (wanted instanceof RegExp ? wanted.test(text) : text.includes(wanted))
const named = (wanted) => (choice) => fits(wanted, `${choice.label} ${choice.description ?? ''}`)

/** An answer that closes the question, as Escape does. */
export const dismiss = Symbol('dismiss')

/**
 * A person at the app's `Ui`. `answer` lines up their next answers: true or false for a confirmation, part of a label
 * for a choice, a list of those for several, `{ typed }` for text in a pick list, a text for an input box or a path,
 * or a function that is given the question and returns one of these. A question with no answer left fails the test.
 */
export function scriptedUi({ askPassphrase, execute }) {
  const answers = []
  const watchers = new Set()
  const ask = async (question) => {
    ui.asked.push(question)
    if (answers.length === 0) throw new Error(`The person was asked: ${JSON.stringify(question.text)}`)
    const next = answers.shift()
    const answer = typeof next === 'function' ? await next(question) : next
    if (answer === dismiss) throw new Failure('cancelled', 'The question was dismissed.')
    return answer
  }
  const pick = (choices, wanted) => {
    const found = choices.find(({ label }) => label === wanted) ?? choices.find(named(wanted))
    if (!found) throw new Error(`No choice fits ${wanted}, among: ${choices.map(({ label }) => label).join(', ')}`)
    return found.value
  }
  const tell =
    (type) =>
    (message, buttons = {}) =>
      void ui.told.push({ type, message, buttons })
  const show =
    (type) =>
    async (...what) =>
      void ui.shown.push({ type, what })

  const ui = {
    /** Each is `{ text, detail?, button?, choices? }`. */
    asked: [],
    /** Each is `{ type, message, buttons }`. */
    told: [],
    /** Each is `{ type, what }`: the method's name and its arguments. */
    shown: [],
    /** The paths that count as having unsaved changes. */
    unsaved: [],
    /** The text of each open file, by its path. */
    texts: new Map(),
    /** Leaves a file open with that text, unsaved. */
    type(path, text) {
      ui.texts.set(path, text)
      ui.unsaved.push(path)
      for (const typing of [true, false]) for (const watcher of watchers) watcher(typing)
    },
    clipboard: undefined,
    answer: (...next) => void answers.push(...next),
    /** Presses a button of the latest notice that has it. */
    press: (label) => ui.told.findLast(({ buttons }) => buttons[label]).buttons[label](),

    confirm: (text, detail, button) => ask({ text, detail, button }),
    choose: async (text, choices) => pick(choices, await ask({ text, choices })),
    chooseMany: async (text, choices) => (await ask({ text, choices })).map((wanted) => pick(choices, wanted)),
    async chooseOrType(text, first, typed, options = {}) {
      const choices = (await options.more) ?? first
      const answer = await ask({ text, choices })
      return answer.typed === undefined ? pick(choices, answer) : pick([typed(answer.typed) ?? []].flat(), '')
    },
    chooseLive: scriptedLiveList(ask, pick),
    async input(question) {
      const answer = await ask({ ...question, text: question.prompt })
      const problem = question.problem?.(answer)
      if (typeof problem === 'string') throw new Error(`The input box refused the answer: ${problem}`)
      return answer
    },
    choosePath: (kind, { title }) => ask({ text: title }),
    chooseNewFile: (suggested) => ask({ text: suggested }),
    askPassphrase,
    askToRemember: () => ask({ text: 'Remember the passphrase?' }),

    inform: tell('inform'),
    warn: tell('warn'),
    mention: tell('mention'),
    report: (what, error) => tell('error')(`Could not ${what}. ${messageOf(error)}`),
    busy: (title, task) => task(),
    /** Is given each step's message, and the way to cancel. */
    onStep: undefined,
    cancellable(title, task) {
      const stop = new AbortController()
      return task(stop.signal, (message) => ui.onStep?.(message, () => stop.abort()))
    },
    /** What tasks have shown in their terminals. */
    printed: '',
    stopTask: () => undefined,
    async runTask(commit, work) {
      const stop = new AbortController()
      ui.stopTask = () => stop.abort()
      await work({ show: (text) => void (ui.printed += text), signal: stop.signal })
    },

    unsavedFiles: (path) => ui.unsaved.filter((file) => file.startsWith(path)),
    saveFiles: async (path) => void (ui.unsaved = ui.unsaved.filter((file) => !file.startsWith(path))),
    openText: (path) => ui.texts.get(path),
    decodedText: async ({ dir }, { blob }) => execFileSync('git', ['-C', dir, 'cat-file', 'blob', blob]).toString(),
    watchFiles(listener) {
      watchers.add(listener)
      return { dispose: () => void watchers.delete(listener) }
    },
    mergeEditor: {
      open: show('mergeEditor.open'),
      complete: async () => 'not-open',
      close: show('mergeEditor.close'),
      forget: show('mergeEditor.forget'),
    },

    showPage: show('showPage'),
    previewPage: show('previewPage'),
    showSpot: show('showSpot'),
    showFile: show('showFile'),
    showText: show('showText'),
    ...scriptedDocuments(() => ui),
    showSourceControl: show('showSourceControl'),
    showProblems: show('showProblems'),
    showSetting: show('showSetting'),
    showLog: show('showLog'),
    openFolder: show('openFolder'),
    openInBrowser: show('openInBrowser'),
    copy: async (text) => void (ui.clipboard = text),
    execute: (name, operand) => execute(name, operand) ?? show('execute')(name, operand),
  }
  return ui
}
