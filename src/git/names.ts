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
