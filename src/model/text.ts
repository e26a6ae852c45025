/** Not through `Intl`, whose first use blocks the host's start for some 15 ms. */
export function count(amount: number, noun: string, plural = `${noun}s`): string {
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${amount === 1 ? noun : plural}`
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1)
}

export function listOf(items: readonly string[], most = 5): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items
  return new Intl.ListFormat('en').format(shown)
}

/** Shortens to one line, at a word's end where there is one. */
export function truncate(text: string, most: number): string {
  const line = text
    .slice(0, most * 4)
    .replace(/\s+/g, ' ')
    .trim()
  if (line.length <= most) return line
  const cut = line.slice(0, most).replace(/[\ud800-\udbff]$/, '')
  const space = cut.lastIndexOf(' ')
  return `${space > most / 2 ? cut.slice(0, space) : cut}…`
}

/** The start of a text, with its line breaks, for a tooltip. */
export function opening(text: string, most: number): string {
  const kept = text.trim().replaceAll('\r\n', '\n')
  if (kept.length <= most) return kept
  const cut = kept.slice(0, most).replace(/[\ud800-\udbff]$/, '')
  const space = cut.search(/\s\S*$/)
  return `${space > most / 2 ? cut.slice(0, space) : cut}…`
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\r|\n/)
}

/** For notifications and progress titles, where VS Code turns `[a](command:b)` into a link. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', '] (')
}

/** For pick lists, the status bar and file decorations, where VS Code turns `$(name)` into an icon. */
export function withoutIcons(text: string): string {
  return text.replaceAll('$(', '$\u200b(')
}

/** Wraps code in a fence that nothing inside it can close. */
export function fenced(code: string, language = ''): string {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2)
  const fence = '`'.repeat(longest + 1)
  return `${fence}${language}\n${code}\n${fence}`
}

/** Radicle stores every string in Unicode's composed form (NFC), so what is read back can differ in its code points. */
export function sameText(a: string | undefined, b: string | undefined): boolean {
  return a?.normalize() === b?.normalize()
}
