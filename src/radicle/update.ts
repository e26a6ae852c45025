import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Git } from '../git/git'
import type { CobRef } from '../model/cobs/cob'
import type { RunOptions } from '../system/runner'
import type { Action } from './actions'
import { unexpectedOutput, type Rad } from './rad'
import { typeNames } from './storage/signed-refs'

export interface Update {
  actions: readonly Action[]
  /** Goes into the entry's commit message, where `findUpdate` looks for it. */
  token: string
  files?: readonly { name: string; path: string }[] | undefined
}

/** Adds one entry to a patch or an issue. The text travels in a file, where rad does not alter it. */
export async function writeUpdate(rad: Rad, ref: CobRef, update: Update, options: RunOptions): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), 'radicle-update-'))
  try {
    const file = join(folder, 'actions.jsonl')
    await writeFile(file, update.actions.map((action) => `${JSON.stringify(action)}\n`).join(''))
    const object = ['--repo', ref.rid, '--type', typeNames[ref.kind], '--object', ref.id]
    const embeds = (update.files ?? []).flatMap(({ name, path }) => ['--embed-file', name, path])
    await rad.text(['cob', 'update', ...object, '--message', `Update ${update.token}`, ...embeds, file], options)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

function ownRef(nid: string, { kind, id }: CobRef): string {
  return `refs/namespaces/${nid}/refs/cobs/${typeNames[kind]}/${id}`
}

/** The peer's own newest entry, even if rad died before it signed the ref. */
export function ownTip(storage: Git, nid: string, ref: CobRef): Promise<string | undefined> {
  return storage.commitOf(ownRef(nid, ref))
}

/** The entry that this peer wrote with `token`, asked of git since rad's cache can lag behind. */
export async function findUpdate(storage: Git, nid: string, ref: CobRef, token: string): Promise<string | undefined> {
  // `--not --branches` keeps the search out of the project's own history, which entries have as parents.
  const search = ['--max-count=1', '--fixed-strings', `--grep=Update ${token}`, '--ignore-missing']
  return (await storage.text(['rev-list', ...search, ownRef(nid, ref), '--not', '--branches', '--'])) || undefined
}

/** As much of a text as can be an argument. Where that is not all of it, a later step corrects it. */
export function asArgument(text: string): string {
  const fit = text.replaceAll('\0', ' ').trim()
  return fit.length > 20_000 ? `${fit.slice(0, 20_000).replace(/\p{Surrogate}/u, '')}…` : fit || '…'
}

export async function openIssue(
  rad: Rad,
  rid: string,
  title: string,
  description: string,
  options: RunOptions,
): Promise<string> {
  const text = [`--title=${asArgument(title)}`, `--description=${asArgument(description)}`]
  const shown = await rad.text(['issue', 'open', '--repo', rid, ...text, '--no-announce'], options)
  const id = /^│ Issue\s+([0-9a-f]{40})\b/m.exec(shown)?.[1]
  if (!id) throw unexpectedOutput(shown)
  return id
}
