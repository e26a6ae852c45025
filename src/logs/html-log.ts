import { Parser } from 'htmlparser2'
import { sectionEnd, sectionStart } from './sections'

const tags = (names: string) => new Set(names.split(' '))
const blocks = tags(
  'address article aside blockquote caption dd details div dl dt figure footer form h1 h2 h3 h4 h5 h6 header hr li main nav ol p pre section summary table tr ul',
)
const spaced = tags('h1 h2 h3 h4 h5 h6 p')
const unseen = tags('noscript script select style svg template title')
const verbatim = tags('listing plaintext pre textarea xmp')

/** Past these the parser starts afresh, since it keeps every open element and every unfinished tag. */
const [deepest, longestTag] = [500, 2_000_000]
/** A page with scripts and fewer characters than this is a shell that they would fill. */
const shellCharacters = 200

interface Style {
  hidden: boolean
  verbatim: boolean
}

/** Turns HTML into the text that a browser shows, piece by piece. */
export class HtmlLog {
  private parser = this.newParser()
  private open: Style[] = []
  private base: Style = { hidden: false, verbatim: false }
  private output = ''
  /** The line breaks that end what has been written, and those that must come before more. */
  private breaks = { written: 2, wanted: 0 }
  private space = false
  private afterPre = false
  private unreported = 0
  private readonly seen = { characters: 0, script: false, password: false, log: false, plea: false }

  /** Takes nothing at the end. */
  convert(html?: string): string {
    if (html === undefined) this.parser.end()
    else {
      if (this.open.length > deepest || this.unreported > longestTag) {
        this.base = { hidden: false, verbatim: this.style.verbatim }
        this.open = []
        this.unreported = 0
        this.parser = this.newParser()
      }
      this.unreported += html.length
      this.parser.write(html)
    }
    const { output } = this
    this.output = ''
    return output
  }

  /** What stands between the reader and the log, if this page is not it. */
  get wall(): 'sign-in' | 'scripts' | undefined {
    const { characters, script, password, log, plea } = this.seen
    if (log) return undefined
    if (password) return 'sign-in'
    return script && characters < shellCharacters * (plea ? 5 : 1) ? 'scripts' : undefined
  }

  private get style(): Style {
    return this.open.at(-1) ?? this.base
  }

  private newParser(): Parser {
    return new Parser({
      onopentag: (name, attributes) => {
        this.enter(name, attributes)
      },
      onclosetag: (name) => {
        this.edge(name)
        if (name === 'details') this.line(sectionEnd)
        this.open.pop()
      },
      ontext: (text) => {
        this.unreported = 0
        this.text(text)
      },
    })
  }

  private enter(name: string, { style = '', type, hidden }: Partial<Record<string, string>>): void {
    const outer = this.style
    this.unreported = 0
    this.open.push({
      hidden: outer.hidden || unseen.has(name) || hidden !== undefined || /display\s*:\s*none/i.test(style),
      verbatim: outer.verbatim || verbatim.has(name) || /white-space\s*:\s*(pre|break-spaces)/i.test(style),
    })
    this.seen.script ||= name === 'script'
    this.seen.password ||= name === 'input' && type?.toLowerCase() === 'password'
    this.afterPre = name === 'pre'
    this.edge(name)
    if (this.style.hidden) return
    if (name === 'br') this.put('\n')
    else if (name === 'summary') this.put(sectionStart)
  }

  private edge(name: string): void {
    if (this.style.hidden) return
    if (blocks.has(name))
      this.breaks.wanted = Math.max(this.breaks.wanted, spaced.has(name) && !this.style.verbatim ? 2 : 1)
    else if (name === 'td' || name === 'th') this.space = true
  }

  private line(text: string): void {
    if (this.style.hidden) return
    this.put(text)
    this.breaks.wanted = 1
  }

  private text(raw: string): void {
    this.seen.plea ||= /\bjavascript\b/i.test(raw)
    if (this.style.hidden) return
    this.seen.log ||= /\w\.\w+[:(]\d|\berror\b.*:/i.test(raw.slice(0, 300))
    this.seen.characters += raw.trim().length
    if (this.style.verbatim) {
      this.seen.log ||= !/^\s*(loading\W*)?$/i.test(raw)
      this.put(this.afterPre ? raw.replace(/^\r?\n/, '') : raw)
      this.afterPre = false
      return
    }
    for (const [index, word] of raw.split(/[ \t\r\n\f]+/).entries()) {
      this.space ||= index > 0
      this.put(word)
    }
  }

  private put(text: string): void {
    if (text === '') return
    const { written, wanted } = this.breaks
    const gap = wanted > written ? '\n'.repeat(wanted - written) : this.space && written === 0 ? ' ' : ''
    this.output += gap + text.replaceAll('\u00a0', ' ')
    this.breaks = { written: text.endsWith('\n') ? 1 : 0, wanted: 0 }
    this.space = false
  }
}
