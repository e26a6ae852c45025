import { fenced, splitLines } from './text'

export function suggestionFor(code: string): string {
  return fenced(code, 'suggestion')
}

/** The lines that a comment's first `suggestion` fence proposes, and the text around the fence. */
export function findSuggestion(body: string): { before: string; lines: string[]; after: string } | undefined {
  const lines = splitLines(body)
  let open: { at: number; fence: string; suggests: boolean } | undefined
  for (const [at, line] of lines.entries()) {
    const [, fence, info = ''] = /^ {0,3}(`{3,}|~{3,})(.*)$/.exec(line) ?? []
    if (fence === undefined) continue
    if (!open) {
      open = { at, fence, suggests: info.trim() === 'suggestion' }
    } else if (fence.startsWith(open.fence) && info.trim() === '') {
      if (open.suggests) {
        return {
          before: lines.slice(0, open.at).join('\n'),
          lines: lines.slice(open.at + 1, at),
          after: lines.slice(at + 1).join('\n'),
        }
      }
      open = undefined
    }
  }
  return undefined
}

/** Rewrites a comment so that its suggestion shows as a diff against the lines it is about. */
export function withSuggestionAsDiff(body: string, original: readonly string[]): string {
  const suggestion = findSuggestion(body)
  if (!suggestion) return body
  const diff = [...original.map((line) => `-${line}`), ...suggestion.lines.map((line) => `+${line}`)]
  return `${suggestion.before}\n\nSuggested change:\n${fenced(diff.join('\n'), 'diff')}\n${suggestion.after}`
}
