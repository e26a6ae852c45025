import { randomBytes } from 'node:crypto'
import type { Drop, Message, Note, Topic } from '../../drop/read-drop'
import { threadsOf } from '../../model/cobs/discussion'
import { shortId } from '../../model/ids'
import { limits } from '../../model/limits'
import { fullDate } from '../../model/time'

export const caveat = 'Read-only. Signatures are not checked.'

const style = `
body { max-width: 80ch; padding: 12px 20px; line-height: 1.5 }
h1 { font-size: 1.6em; font-weight: 500; margin-bottom: 0 }
h2 { font-size: 1.1em; margin-top: 1.6em }
.quiet { color: var(--vscode-descriptionForeground) }
article { margin: 10px 0; padding: 6px 12px; border: 1px solid var(--vscode-panel-border); border-radius: 4px }
article p { margin: 6px 0; white-space: pre-wrap; overflow-wrap: anywhere }
${Array.from({ length: limits.replyNesting + 1 }, (_, depth) => `.depth-${depth} { margin-left: ${depth * 20}px }`).join('\n')}`

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

function bodyOf(message: Message): string {
  if (message._type === 'unknown') return `Unknown note (${message.what}).`
  if ('refs' in message) {
    const refs = Object.entries(message.refs).map(([ref, commit]) => `${ref} at ${shortId(commit)}`)
    return [message.message, `${message.kind === 'merge' ? 'Merge point' : 'Snapshot'}: ${refs.join(', ')}`]
      .filter(Boolean)
      .join('\n')
  }
  if (!('loc' in message)) return message.message
  const { file, line } = message.loc
  return `On file ${shortId(file)}${line ? `, lines ${line.start} to ${line.end}` : ''}:\n${message.message}`
}

function noteHtml(note: Note | undefined, depth: number): string {
  if (!note) return ''
  const header = `<strong>${escape(note.author.name)}</strong> <span class="quiet">${fullDate(note.at)} · ${shortId(note.id)}</span>`
  return `<article class="depth-${Math.min(depth, limits.replyNesting)}">${header}<p dir="auto">${escape(bodyOf(note.message))}</p></article>`
}

/** A page with no script, in which every word of the drop is escaped text. */
export function topicHtml(drop: Drop, topic: Topic): string {
  const nonce = randomBytes(16).toString('base64')
  const notes = new Map(topic.notes.map((note) => [note.id, note]))
  const blank = { author: '', body: '', edits: [], reactions: [], resolved: false }
  const threads = threadsOf([...topic.notes].reverse().map(({ id, at, replyTo }) => ({ ...blank, id, at, replyTo })))
  const articles = threads.flatMap(({ root, replies }) => [
    noteHtml(notes.get(root.id), 0),
    ...replies.map(({ comment, depth }) => noteHtml(notes.get(comment.id), depth)),
  ])
  const points = drop.branches.map(({ name, commit }) => `<li>${escape(name)} at <code>${shortId(commit)}</code></li>`)
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>Topic</title>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'nonce-${nonce}'">
<style nonce="${nonce}">${style}</style></head>
<body><main>
<h1 dir="auto">${escape(topic.subject)}</h1>
<p class="quiet">Topic ${escape(shortId(topic.id))} of an <code>it</code> drop. ${caveat}</p>
<h2>Notes</h2>${articles.join('\n')}
<h2>Last merge points</h2>${points.length > 0 ? `<ul>${points.join('')}</ul>` : '<p class="quiet">None yet.</p>'}
</main></body></html>`
}
