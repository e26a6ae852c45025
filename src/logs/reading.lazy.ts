import { decoderFor, type Decode } from './charset'
import { HtmlLog } from './html-log'
import { Screen } from './screen'
import { SourcePaths } from './source-paths'
import { Transcript, type LogView } from './transcript'

/** The terminal lets the editor's other work in only between two writes. */
const sliceBytes = 16_384

/** One pass over a log: bytes → characters → the text of any HTML → a terminal → lines and their problems. */
export class Reading {
  private readonly transcript: Transcript
  private readonly screen = new Screen((line) => {
    this.transcript.push(line)
  })
  private unread = Buffer.alloc(0)
  private decode: Decode | undefined
  private html: HtmlLog | undefined

  /** `paths` are the files of the commit that was tested. */
  constructor(
    private readonly contentType: string,
    paths: readonly string[],
  ) {
    this.transcript = new Transcript(new SourcePaths(paths))
  }

  get wall(): HtmlLog['wall'] {
    return this.html?.wall
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.unread = Buffer.concat([this.unread, bytes])
    if (this.decode || this.knowsEnough()) await this.drain()
  }

  async end(): Promise<void> {
    const decode = await this.drain()
    await this.show(decode())
    if (this.html) await this.screen.write(`${this.html.convert()}\n`)
  }

  view(): LogView {
    return this.transcript.view(this.screen.visible())
  }

  dispose(): void {
    this.screen.dispose()
  }

  /** Whether a byte-order mark, or a charset that HTML declares, would have arrived by now. */
  private knowsEnough(): boolean {
    const text = this.unread.toString('latin1', 0, 1024)
    return text.length === 1024 || (text.length >= 4 && (!/^\s*</.test(text) || /<(body|pre)\b/i.test(text)))
  }

  private async drain(): Promise<Decode> {
    const { unread: bytes, contentType } = this
    if (!this.decode) {
      const sniffed = /^\W*<(!doctype html|html|head|body|pre)\b/i.test(bytes.toString('latin1', 0, 200))
      if (/html/i.test(contentType) || (sniffed && !/^text\/plain/i.test(contentType))) this.html = new HtmlLog()
      this.decode = decoderFor(bytes, contentType, this.html !== undefined)
    }
    this.unread = Buffer.alloc(0)
    const writes: Promise<void>[] = []
    for (let at = 0; at < bytes.length; at += sliceBytes) {
      writes.push(this.show(this.decode(bytes.subarray(at, at + sliceBytes))))
      if (writes.length === 8) await Promise.all(writes.splice(0))
    }
    await Promise.all(writes)
    return this.decode
  }

  private async show(text: string): Promise<void> {
    const shown = this.html ? this.html.convert(text) : text
    if (shown !== '') await this.screen.write(shown)
  }
}
