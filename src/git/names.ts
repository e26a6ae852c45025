import { isUtf8 } from 'node:buffer'

/** Splits output made with `-z`. A name that is not UTF-8 keeps its odd bytes as `\xE9`, so two never look alike. */
export function splitNames(output: Buffer): string[] {
  const names: string[] = []
  for (let at = 0; at < output.length;) {
    const nul = output.indexOf(0, at)
    const bytes = output.subarray(at, nul < 0 ? output.length : nul)
    at += bytes.length + 1
    names.push(isUtf8(bytes) ? bytes.toString() : bytes.toString('latin1').replace(/[\x80-\xff]/g, escapeByte))
  }
  return names
}

function escapeByte(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).toUpperCase()}`
}

/** The bytes of a name that `splitNames` gave. */
export function nameBytes(name: string): Buffer {
  const odd = name.replace(/\\x([89A-F][0-9A-F])/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
  const bytes = Buffer.from(odd, 'latin1')
  return odd === name || isUtf8(bytes) ? Buffer.from(name) : bytes
}

/** The input of a command that reads names with `-z`. */
export function joinNames(names: readonly string[]): Buffer {
  return Buffer.concat(names.flatMap((name) => [nameBytes(name), Buffer.of(0)]))
}
