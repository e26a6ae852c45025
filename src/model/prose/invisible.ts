/** An emoji is matched first, since the joiners inside it are in plain sight. */
const emojiOrInvisible = new RegExp(
  String.raw`\p{RGI_Emoji}|([[\p{Cc}\p{Cf}\p{Z}\p{Default_Ignorable_Code_Point}]--[\t\n\r ]])`,
  'gv',
)

/** The characters of some code that cannot be seen, or that change the order in which the rest is shown. */
export function invisibleIn(code: string): { index: number; character: string; label: string }[] {
  if (/^[\t\n\r -~]*$/.test(code)) return []
  return [...code.matchAll(emojiOrInvisible)].flatMap(({ index, 1: character }) => {
    const number = character?.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')
    return character === undefined ? [] : { index, character, label: `[U+${number ?? ''}]` }
  })
}

/** Writes each invisible character as its number, for where nothing but text can be shown. */
export function withInvisibleNamed(code: string): string {
  let from = 0
  const parts = invisibleIn(code).map(({ index, character, label }) => {
    const before = code.slice(from, index)
    from = index + character.length
    return before + label
  })
  return parts.join('') + code.slice(from)
}
