import * as v from 'valibot'
import { oidSchema as oid } from '../model/drafts/draft'
import { bareNid, didOf } from '../model/ids'
import { without, type Identity, type IdentityDocument, type IdentityRevision } from '../model/network/identity'
import type { RunOptions } from '../system/runner'
import { rulesPayload } from './branch-rule'
import { unexpectedOutput, type Rad } from './rad'
import { typeNames } from './storage/signed-refs'

const projectPayload = 'xyz.radicle.project'

export const visibilitySchema = v.optional(v.object({ type: v.string(), allow: v.optional(v.array(v.string())) }))

export function allowedBy(visibility: v.InferOutput<typeof visibilitySchema>): string[] | undefined {
  return visibility?.type === 'private' ? (visibility.allow ?? []).map(bareNid) : undefined
}

const documentSchema = v.looseObject({
  payload: v.record(v.string(), v.unknown()),
  delegates: v.array(v.string()),
  threshold: v.number(),
  visibility: visibilitySchema,
})
/** A proposal can hold anything here, and must not hide the others. */
const projectSchema = v.fallback(
  v.looseObject({ name: v.string(), description: v.string(), defaultBranch: v.string() }),
  { name: '', description: '', defaultBranch: '' },
)
/** A bare word, or an object whose one key is the word. */
const tag = v.pipe(
  v.union([v.string(), v.record(v.string(), v.unknown())]),
  v.transform((value) => (typeof value === 'string' ? value : (Object.keys(value)[0] ?? '')).toLowerCase()),
)
const revisionSchema = v.object({
  id: oid,
  parent: v.nullish(oid),
  title: v.string(),
  description: v.string(),
  author: v.object({ id: v.string() }),
  timestamp: v.number(),
  state: tag,
  doc: documentSchema,
  verdicts: v.record(v.string(), tag),
})
const identitySchema = v.object({
  current: oid,
  revisions: v.record(v.string(), v.nullable(revisionSchema)),
  timeline: v.array(v.string()),
})

const states: Record<string, IdentityRevision['state']> = {
  active: 'active',
  accepted: 'accepted',
  redacted: 'withdrawn',
}

function toRevision(json: v.InferOutput<typeof revisionSchema>): IdentityRevision {
  const { payload, delegates, threshold, visibility, ...otherFields } = json.doc
  const { [projectPayload]: project, ...otherPayloads } = payload
  const { name, description, defaultBranch, ...otherDetails } = v.parse(projectSchema, project)
  const voters = (verdict: string) =>
    Object.entries(json.verdicts).flatMap(([nid, given]) => (given === verdict ? bareNid(nid) : []))
  return {
    id: json.id,
    parent: json.parent ?? undefined,
    title: json.title,
    description: json.description,
    author: bareNid(json.author.id),
    at: json.timestamp,
    state: states[json.state] ?? 'rejected',
    document: {
      name,
      description,
      defaultBranch,
      delegates: delegates.map(bareNid),
      threshold,
      allowed: allowedBy(visibility),
    },
    text: `${JSON.stringify({ ...json.doc, visibility: visibility ?? { type: 'public' } }, undefined, 2)}\n`,
    rest: JSON.stringify([otherFields, otherPayloads, otherDetails]),
    accepted: voters('accept'),
    rejected: voters('reject'),
  }
}

/** `root` is the identity's first revision. Unlike patches, this is read from storage and not from a cache. */
export async function readIdentity(rad: Rad, rid: string, root: string): Promise<Identity> {
  const json = await rad.json(
    ['cob', 'show', '--repo', rid, '--type', typeNames.identity, '--object', root],
    identitySchema,
  )
  const revisions = [...new Set(json.timeline)].flatMap((id) => json.revisions[id] ?? []).map(toRevision)
  const current = revisions.find(({ id }) => id === json.current)
  if (!current) throw unexpectedOutput(json.current)
  return { current, revisions }
}

function flagsFor(before: IdentityDocument, after: IdentityDocument): string[] {
  const peers = (flag: string, nids: readonly string[]) => nids.map((nid) => `--${flag}=${didOf(nid)}`)
  const details = (['name', 'description', 'defaultBranch'] as const).filter((field) => before[field] !== after[field])
  return [
    ...peers('delegate', without(after.delegates, before.delegates)),
    ...peers('rescind', without(before.delegates, after.delegates)),
    ...(before.threshold === after.threshold ? [] : [`--threshold=${after.threshold}`]),
    ...(!before.allowed === !after.allowed ? [] : [`--visibility=${after.allowed ? 'private' : 'public'}`]),
    ...peers('allow', without(after.allowed, before.allowed)),
    ...peers('disallow', after.allowed ? without(before.allowed, after.allowed) : []),
    ...details.flatMap((field) => ['--payload', projectPayload, field, JSON.stringify(after[field])]),
  ]
}

/** It takes effect at once when its author alone is a majority. */
export async function proposeIdentity(
  rad: Rad,
  rid: string,
  {
    title,
    before,
    after,
    rules,
  }: { title: string; before: IdentityDocument; after: IdentityDocument; rules?: string | undefined },
  options: RunOptions,
): Promise<void> {
  const text = [`--title=${title}`, '--description=']
  const changes = [
    ...flagsFor(before, after),
    ...(rules === undefined ? [] : ['--payload', rulesPayload, 'rules', rules]),
  ]
  await rad.text(['id', 'update', '--repo', rid, '--no-confirm', '--quiet', ...text, ...changes], options)
}

export type Vote = 'accept' | 'reject' | 'withdraw'

export async function voteOnIdentity(
  rad: Rad,
  rid: string,
  vote: Vote,
  id: string,
  options: RunOptions,
): Promise<void> {
  await rad.text(['id', vote === 'withdraw' ? 'redact' : vote, id, '--repo', rid, '--no-confirm', '--quiet'], options)
}
