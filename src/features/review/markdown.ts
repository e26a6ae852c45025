import * as vscode from 'vscode'
import { idWord } from '../../model/ids'
import { limits } from '../../model/limits'
import { withSuggestionAsDiff } from '../../model/suggestion'
import { fenced, truncate } from '../../model/text'
import { cobByPrefix } from '../../state/references'
import type { Repository } from '../../state/repository'

/** The editor would load an image at once, which tells its host who is reading. It becomes a link. */
function withoutImages(text: string): string {
  return /\][(:]/.test(text) ? text.replaceAll('![', '!\u200b[') : text
}

function withLinkedIds(text: string, repository: Repository, extensionId: string): string {
  const link = (word: string) => {
    const cob = cobByPrefix(repository, word)
    const title = cob && truncate(cob.title, 100).replace(/[^\p{L}\p{N} .,:;?-]/gu, ' ')
    return cob
      ? `[${word}](${vscode.env.uriScheme}://${extensionId}/${repository.rid}/${cob.id} "${title ?? ''}")`
      : word
  }
  // Even parts lie outside code and links.
  return text
    .split(/(```[^]*?```|`[^`\n]*`|\[[^\]\n]{0,200}\]\([^)\n]{0,2000}\))/)
    .map((part, index) => (index % 2 === 0 ? part.replace(idWord, link) : part))
    .join('')
}

/** A comment's body for the editor: untrusted, so with no HTML, command link or icon. */
export function commentMarkdown(
  body: string,
  repository: Repository,
  extensionId: string,
  lines: readonly string[] | undefined,
): vscode.MarkdownString {
  if (body.length > limits.commentCharacters) {
    return new vscode.MarkdownString(`This comment is too long to show in full.\n\n${fenced(body.slice(0, 2000))}`)
  }
  const text = lines ? withSuggestionAsDiff(body, lines) : body
  return new vscode.MarkdownString(withoutImages(withLinkedIds(text, repository, extensionId)))
}
