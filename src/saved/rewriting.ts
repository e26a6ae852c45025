import { join } from 'node:path'
import * as v from 'valibot'
import { oidSchema } from '../model/drafts/draft'
import { readJson, writeJson } from './json-file'

const entry = v.optional(v.object({ mode: v.string(), blob: oidSchema }))

const rewriteSchema = v.object({
  version: v.literal(1),
  /** What was done, for the person. */
  summary: v.string(),
  /** The ref that was checked out comes first. */
  refs: v.array(v.object({ ref: v.string(), from: oidSchema, to: oidSchema })),
  /** The index's entries that it changed. `intended` marks one that `git add --intent-to-add` had made. */
  index: v.array(v.object({ path: v.string(), from: entry, to: entry, intended: v.optional(v.boolean()) })),
})

const messagesSchema = v.object({ version: v.literal(1), messages: v.record(v.string(), v.string()) })

/** A fold or a rewording, with all that Undo needs. */
export type Rewrite = v.InferOutput<typeof rewriteSchema>

/** Commit messages that are being typed, by a hash of the commit's author, date and message, or by `new`. */
export type Messages = Record<string, string>

const rewriteFile = (gitDir: string) => join(gitDir, 'radicle-rewrite.json')
const messagesFile = (gitDir: string) => join(gitDir, 'radicle-messages.json')

export function readLastRewrite(gitDir: string): Promise<Rewrite | undefined> {
  return readJson(rewriteFile(gitDir), rewriteSchema)
}

export function saveLastRewrite(gitDir: string, rewrite: Rewrite | undefined): Promise<void> {
  return writeJson(rewriteFile(gitDir), rewrite)
}

export async function readMessages(gitDir: string): Promise<Messages> {
  return (await readJson(messagesFile(gitDir), messagesSchema))?.messages ?? {}
}

export function saveMessages(gitDir: string, messages: Messages): Promise<void> {
  return writeJson(messagesFile(gitDir), Object.keys(messages).length > 0 ? { version: 1, messages } : undefined)
}
