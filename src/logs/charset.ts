import { isAscii, isUtf8 } from 'node:buffer'
import { normalizeEncoding, TextDecoder } from '@exodus/bytes/encoding.js'
import { analyse } from 'chardet'
import sniffEncoding from 'html-encoding-sniffer'

/** Takes a log's bytes in order, and nothing at their end. */
export type Decode = (bytes?: Buffer) => string

const longestHeldLine = 16_384

/** UTF-16 with no byte-order mark: every other byte of its ASCII is zero. */
function bareUtf16(start: Buffer): string | undefined {
  if (start[0] && start[1] === 0 && start[2] && start[3] === 0) return 'utf-16le'
  return start[0] === 0 && start[1] && start[2] === 0 && start[3] ? 'utf-16be' : undefined
}

/** Statistics mislead on a few accents among ASCII, so they are asked only about whole words of another script. */
function guessLegacy(text: string): string {
  const words = text.match(/(?:[\x80-\xff][\x40-\x7e]?){4,}/g)?.filter((word) => /[\x80-\xff]{3}/.test(word))
  const matches = words?.length ? analyse(Buffer.from(words.join(' ').slice(0, 4096), 'latin1')) : []
  const names = matches.map(({ name }) => normalizeEncoding(name))
  return names.find((name) => name !== null && !/^(utf|replacement)/.test(name)) ?? 'windows-1252'
}

/** A log is the output of many programs, so each line is UTF-8 if it can be, and else in a guessed charset. */
function guessingDecoder(): Decode {
  let held = Buffer.alloc(0)
  let legacy = 'windows-1252'
  return (bytes) => {
    const all = Buffer.concat([held, bytes ?? Buffer.alloc(0)])
    const lineStart = Math.max(all.lastIndexOf(10), all.lastIndexOf(13)) + 1
    let end = !bytes || isAscii(all.subarray(lineStart)) ? all.length : lineStart
    if (all.length - end > longestHeldLine)
      end = all.length - 4 + all.subarray(-4).findLastIndex((byte) => (byte & 0xc0) !== 0x80)
    const ready = all.subarray(0, end)
    held = all.subarray(end)
    if (isUtf8(ready)) return ready.toString()
    const lines = ready
      .toString('latin1')
      .split(/(?<=\n)/)
      .map((line) => Buffer.from(line, 'latin1'))
    if (legacy === 'windows-1252')
      legacy = guessLegacy(Buffer.concat(lines.filter((line) => !isUtf8(line))).toString('latin1'))
    const decoder = new TextDecoder(legacy)
    return lines.map((line) => (isUtf8(line) ? line.toString() : decoder.decode(line))).join('')
  }
}

/** By the byte-order mark, else the declared charset, else a guess. Servers declare UTF-8 without looking. */
export function decoderFor(start: Buffer, contentType: string, isHtml: boolean): Decode {
  const stated = sniffEncoding(start, {
    transportLayerEncodingLabel: /charset\s*=\s*"?([\w.:-]+)/i.exec(contentType)?.[1],
    maxPrescanBytes: isHtml ? 1024 : 0,
    defaultEncoding: 'UTF-8',
  })
  const name = stated === 'UTF-8' || stated === 'replacement' ? bareUtf16(start) : stated
  if (name === undefined) {
    const decode = guessingDecoder()
    return (bytes) => decode(bytes).replace(/^\ufeff/, '')
  }
  const decoder = new TextDecoder(name)
  return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined })
}
