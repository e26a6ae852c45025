import type { MarkdownIt } from 'markdown-it'
import { full } from 'markdown-it-emoji'

export function addEmoji(markdown: MarkdownIt): void {
  // Emoticons such as :) stay as they were typed.
  markdown.use(full, { shortcuts: {} })
}
