import xterm, { type IBufferLine } from '@xterm/headless'
import { controlStringEnder } from './control-strings'
import { erasedMark, sectionEnd, sectionStart, type Mark } from './sections'

/** Tall enough for progress displays that redraw many lines. Longer lines wrap, and are joined again. */
const size = { cols: 400, rows: 100 }
const longestLine = 100_000

/** A terminal with no window. It hands over each line as it scrolls off, after which no code can change it. */
export class Screen {
  private readonly terminal = new xterm.Terminal({
    ...size,
    scrollback: 1,
    convertEol: true,
    scrollOnEraseInDisplay: true,
    allowProposedApi: true,
    logLevel: 'off',
  })
  private readonly buffer = this.terminal.buffer.normal
  /** By the row's number since the start of the log. */
  private readonly marks = new Map<number, Mark[]>()
  private readonly endControlStrings = controlStringEnder()
  private scrolled = 0
  private unfinished = ''

  constructor(onLine: (text: string) => void) {
    this.terminal.onScroll(() => {
      if (this.buffer.baseY === 0) return
      this.unfinished = this.take(-1, this.unfinished, onLine)
      this.marks.delete(this.scrolled++)
    })
    const { parser } = this.terminal
    parser.registerCsiHandler({ final: 'K' }, () => this.noteMark())
    // Resets, other screens and scroll regions would take output away. Links and titles would pile up.
    const ignore = () => true
    parser.registerEscHandler({ final: 'c' }, ignore)
    for (const final of 'r^') parser.registerCsiHandler({ final }, ignore)
    for (const prefix of ['', '?']) parser.registerCsiHandler({ prefix, final: 'J' }, ([what]) => what === 3)
    for (const final of 'hl') parser.registerCsiHandler({ prefix: '?', final }, ignore)
    for (const code of [0, 1, 2, 8]) parser.registerOscHandler(code, ignore)
    // These loop as often as the log says.
    for (const final of 'bILMSTZ') parser.registerCsiHandler({ final }, ([times]) => Number(times) > size.cols)
  }

  write(text: string): Promise<void> {
    return new Promise((resolve) => {
      this.terminal.write(this.endControlStrings(text), resolve)
    })
  }

  /** The lines that have not scrolled off yet. */
  visible(): string[] {
    const lines: string[] = []
    let unfinished = this.unfinished
    for (let row = 0; row < size.rows; row++) unfinished = this.take(row, unfinished, (line) => lines.push(line))
    return lines.slice(0, lines.findLastIndex((line) => line !== '') + 1)
  }

  dispose(): void {
    this.terminal.dispose()
  }

  private row(row: number): IBufferLine | undefined {
    return row < size.rows ? this.buffer.getLine(this.buffer.baseY + row) : undefined
  }

  /** Emits a row, or gives it back if the next row continues it. Row -1 has just scrolled off. */
  private take(row: number, before: string, emit: (text: string) => unknown): string {
    let text = before + (this.row(row)?.translateToString(true) ?? '')
    const marks = this.marks.get(this.scrolled + Math.max(row, 0)) ?? []
    for (const mark of marks) {
      if (mark.opens) text = sectionStart + (text || mark.title)
      else emit(sectionEnd)
    }
    if (this.row(row + 1)?.isWrapped && text.length < longestLine) return text
    if (text !== '' || marks.length === 0) emit(text.trimEnd())
    return ''
  }

  private noteMark(): false {
    const { cursorX, cursorY } = this.buffer
    const mark = cursorX === 0 && erasedMark(this.row(cursorY)?.translateToString(true) ?? '')
    const key = this.scrolled + cursorY
    if (mark) this.marks.set(key, [...(this.marks.get(key) ?? []).slice(-8), mark])
    return false
  }
}
