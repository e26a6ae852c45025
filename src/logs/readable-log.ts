import stripAnsi from 'strip-ansi'
import { limits, megabytes } from '../model/limits'
import type { Download } from '../system/download'

/** A CI log as plain text, whether it was served as that, with terminal colours, or as HTML. */
export async function readableLog({ bytes, type, truncated }: Download): Promise<string> {
  const raw = bytes.toString()
  const isHtml = type.includes('html') || (!type.startsWith('text/plain') && /^\s*<(!doctype|html)/i.test(raw))
  const text = isHtml ? (await import('./html-text')).htmlToText(raw) : raw
  // A carriage return redraws its line, as progress bars do. The last state is the one that matters.
  const lines = stripAnsi(text)
    .split('\n')
    .map((line) => line.trimEnd())
    .map((line) => line.slice(line.lastIndexOf('\r') + 1))
  return (
    lines.join('\n') +
    (truncated ? `\n\n[Cut off at the limit of ${megabytes(limits.logBytes)}. The browser shows all of it.]` : '')
  )
}

export interface SourceMention {
  start: number
  end: number
  path: string
  line: number
}

/** Finds `file:line` in a line of a log. CI builds in a folder of its own, so a file is known by how its path ends. */
export function sourceMentions(text: string, files: ReadonlySet<string>): SourceMention[] {
  return [...text.slice(0, 2000).matchAll(/(?<![\p{L}\p{N}_./@+-])([\p{L}\p{N}_./@+-]+):(\d+)(?::\d+)?/gu)].flatMap(
    (match) => {
      const parts = (match[1] ?? '').split('/')
      const path = parts.map((_, from) => parts.slice(from).join('/')).find((candidate) => files.has(candidate))
      return path === undefined
        ? []
        : { start: match.index, end: match.index + match[0].length, path, line: Number(match[2]) }
    },
  )
}
