// What the page uses of a browser, and jsdom lacks.

let narrow = false

/** Whether the next page is drawn as in a narrow editor. */
export const narrowScreen = (isNarrow) => void (narrow = isNarrow)

// jsdom brings its own, of which no Buffer is an instance.
globalThis.Uint8Array = Object.getPrototypeOf(Buffer)
HTMLCanvasElement.prototype.getContext = () => null
globalThis.matchMedia = (query) => ({ matches: narrow && query.includes('width <'), addEventListener() {} })
globalThis.scrollTo = () => {}
globalThis.CSS ??= { escape: (text) => text.replace(/[^\w-]/g, '\\$&') }
Element.prototype.animate = () => {}
Element.prototype.scrollIntoView = function () {
  document.body.dataset.scrolledTo = this.id
}
document.execCommand = (_insertText, _showUi, text) => {
  const field = document.activeElement
  field.setRangeText(text, field.selectionStart, field.selectionEnd, 'end')
  return field.dispatchEvent(new Event('input', { bubbles: true }))
}
