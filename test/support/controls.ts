import { nextTick } from 'vue'
import { until } from '../../sandbox/until.ts'

const tidy = (text) => text.replace(/\s+/g, ' ').trim()
const fits = (wanted, text) => (wanted instanceof RegExp ? wanted.test(text) : wanted === text)
const isShown = (element) => !element.closest('[hidden], [style*="display: none"]')
const nameOf = (element) =>
  tidy(element.getAttribute('aria-label') ?? (element.closest('label') ?? element).textContent)

/**
 * Finds and works the controls inside an element by their names, as a person would. A name is a whole text or a
 * pattern. Queries answer at once, so poll them. Actions wait until their control is there and enabled.
 */
export function within(root) {
  const all = (selector) => [...(root()?.querySelectorAll(selector) ?? [])].filter(isShown)
  const named = (selector, name) => all(selector).find((element) => fits(name, nameOf(element)))
  const button = (name) => named('button, vscode-button, a[href], [type=checkbox], [type=radio]', name)
  const field = (name) => named('textarea, select, [type=text]', name)
  const act = async (name, find, action) => {
    const control = await until(name, () => find(name)?.disabled !== true && find(name), 20_000).catch(() => {
      throw new Error(`“${name}” is missing or disabled. The page says: ${tidy(document.body.textContent)}`)
    })
    action(control)
    await nextTick()
  }
  const enter = (control, value, event) => {
    control.focus()
    control.value = value
    control.dispatchEvent(new Event(event, { bubbles: true }))
  }

  return {
    all,
    button,
    field,
    /** All that it says, on one line. */
    text: () => tidy(root()?.textContent ?? ''),
    texts: (selector) => all(selector).map((element) => tidy(element.textContent)),
    /** The region, group or list that has this label. */
    part: (label) => within(() => named('[aria-label]', label)),
    /** The comment that has these words. */
    post: (words) => within(() => all('article').find((element) => element.textContent.includes(words))),
    click: (name) => act(name, button, (control) => (control.focus(), control.click())),
    fill: (name, text) => act(name, field, (control) => enter(control, text, 'input')),
    /** Takes the option that has this value, or these words. */
    select: (name, option) =>
      act(name, field, (control) => {
        const found = [...control.options].find(({ value, text }) => value === option || fits(option, text))
        enter(control, found.value, 'change')
      }),
    /** Presses a key in a field. `more` is such as `{ ctrlKey: true }`. */
    press: (name, key, more = {}) =>
      act(name, field, (control) =>
        control.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true, ...more })),
      ),
  }
}
