import * as vscode from 'vscode'
import { loadCommentText, openers } from '../../app/threads/comment-text'
import type { Repository } from '../../state/repository'

export type CommentMarkdown = (body: string, repository: Repository) => vscode.MarkdownString

export async function loadCommentMarkdown(): Promise<CommentMarkdown> {
  const commentText = await loadCommentText()
  const trust = { supportHtml: true, isTrusted: { enabledCommands: Object.values(openers) } }
  return (body, repository) => {
    const { source, isHtml } = commentText(body, repository)
    return Object.assign(new vscode.MarkdownString(source), isHtml && trust)
  }
}
