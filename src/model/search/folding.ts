/** Accents, and the vowel points of Hebrew and Arabic. In other scripts a mark makes another letter, and stays. */
const ignored =
  /[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c2\u05c7\u064b-\u065f\u0670]|\u0640|\p{Default_Ignorable_Code_Point}/gu

/** What Unicode does not take apart. */
const plain: Partial<Record<string, string>> = {
  ...{ ς: 'σ', ß: 'ss', ø: 'o', ł: 'l', đ: 'd', æ: 'ae', œ: 'oe' },
  ...{ '‘': "'", '’': "'", '“': '"', '”': '"' },
}
const unplain = new RegExp(`[${Object.keys(plain).join('')}]`, 'g')

function oneLine(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, ' ')
}

/** The form in which texts are compared: one line, without case, accents or differences of width. */
export function folded(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return oneLine(text).toLowerCase()
  return (
    oneLine(text)
      // Sorting a run of marks takes the square of its length.
      .replace(/([\p{M}\uff9e\uff9f]{16})[\p{M}\uff9e\uff9f]+/gu, '$1')
      .normalize('NFKD')
      .toUpperCase()
      .toLowerCase()
      .replace(ignored, '')
      .replace(unplain, (letter) => plain[letter] ?? letter)
      .normalize()
  )
}

/** Where in `line` the character is that its folded form has at `index`. */
function unfoldedIndex(line: string, index: number): number {
  let [from, to, before] = [0, line.length, 0]
  while (to - from > 1) {
    const middle = (from + to) >> 1
    const upTo = before + folded(line.slice(from, middle)).length
    if (upTo > index) to = middle
    else [from, before] = [middle, upTo]
  }
  return from
}

/** In characters. A pick list shows about 90, and half as many of a script that has no spaces. */
const [lead, width] = [24, 140]

/** One line of `text`, from a little before the place that its folded form has at `index`. */
export function excerptAt(text: string, index: number): string {
  const line = oneLine(text)
  const at = unfoldedIndex(line, index)
  let from = Math.max(0, at - lead)
  const space = line.indexOf(' ', from - 1)
  if (from > 0) from = space >= 0 && space < at ? space + 1 : at - lead / 2
  const shown = line.slice(from, from + width).replace(/^[\udc00-\udfff]|[\ud800-\udbff]$/g, '')
  return `${from > 0 ? '…' : ''}${shown.trim()}${from + width < line.length ? '…' : ''}`
}
