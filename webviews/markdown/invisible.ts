import { invisibleIn, withInvisibleNamed } from '../../src/model/prose/invisible'

/** Past this many in one text, they are named without an element each. */
const mostMarks = 200

/** Shows each invisible character of some code by its number, as the editor does. */
export function markInvisible(code: Element): void {
  const walker = document.createTreeWalker(code, NodeFilter.SHOW_TEXT)
  const texts: Text[] = []
  while (walker.nextNode()) texts.push(walker.currentNode as Text)
  for (const text of texts) {
    const found = invisibleIn(text.data)
    if (found.length > mostMarks) text.data = withInvisibleNamed(text.data)
    else
      for (const { index, character, label } of found.reverse()) {
        const own = text.splitText(index)
        own.splitText(character.length)
        const mark = Object.assign(document.createElement('span'), {
          className: 'invisible',
          textContent: label,
          title: 'This character is invisible, or changes the order in which the code is shown.',
        })
        mark.dataset['character'] = character
        own.replaceWith(mark)
      }
  }
}

/** Puts the characters back in place of their marks. */
export function unmarkInvisible(code: Element): void {
  for (const mark of code.querySelectorAll<HTMLElement>('.invisible')) mark.replaceWith(mark.dataset['character'] ?? '')
}
