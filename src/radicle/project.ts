import * as v from 'valibot'
import { Failure } from '../model/failure'
import { bareNid, ridIn } from '../model/ids'
import type { BranchRule, Governance } from '../model/merging/branch-rules'
import { download } from '../system/download'
import type { RunOptions } from '../system/runner'
import { allowedBy, visibilitySchema } from './identity'
import { parseOutput, tableRows, unexpectedOutput, type Rad } from './rad'
import { explainReftable } from './reftable'

export interface Project extends Governance {
  name: string
  /** Who besides the delegates may have a private repository. Undefined for a public one. */
  allowed: readonly string[] | undefined
}

export type Scope = 'all' | 'followed'

const ruleSchema = v.object({ allow: v.union([v.literal('delegates'), v.array(v.string())]), threshold: v.number() })
const crefsSchema = v.fallback(v.optional(v.object({ rules: v.record(v.string(), ruleSchema) })), undefined)

function rulesOf(crefs: v.InferOutput<typeof crefsSchema>, delegates: readonly string[]): Record<string, BranchRule> {
  return Object.fromEntries(
    Object.entries(crefs?.rules ?? {}).map(([pattern, { allow, threshold }]) => [
      pattern,
      { allowed: (allow === 'delegates' ? delegates : allow).map(bareNid), threshold },
    ]),
  )
}

const identitySchema = v.object({
  payload: v.object({
    'xyz.radicle.project': v.object({ name: v.string(), defaultBranch: v.string() }),
    'xyz.radicle.crefs': crefsSchema,
  }),
  delegates: v.array(v.string()),
  threshold: v.number(),
  visibility: visibilitySchema,
})

/** The identity document as storage holds it saves a process. rad is asked where that is missing or of another form. */
export async function readProject(rad: Rad, rid: string, stored: string | undefined): Promise<Project> {
  const document = v.safeParse(v.pipe(v.string(), v.parseJson(), identitySchema), stored)
  const { payload, delegates, threshold, visibility } = document.success
    ? document.output
    : await rad.json(['inspect', rid, '--identity'], identitySchema)
  return {
    ...payload['xyz.radicle.project'],
    delegates: delegates.map(bareNid),
    threshold,
    rules: rulesOf(payload['xyz.radicle.crefs'], delegates),
    allowed: allowedBy(visibility),
  }
}

export interface NewProject {
  name: string
  description: string
  defaultBranch: string
  visibility: 'public' | 'private'
}

export async function publish(rad: Rad, root: string, project: NewProject, options: RunOptions): Promise<void> {
  const details = [
    `--name=${project.name}`,
    `--description=${project.description}`,
    `--default-branch=${project.defaultBranch}`,
  ]
  await rad
    .text(['init', root, ...details, `--${project.visibility}`, '--no-confirm'], {
      ...options,
      timeoutMs: 600_000,
    })
    .catch(explainReftable)
}

/** A repository that can be cloned. */
export interface Listing {
  rid: string
  name?: string | undefined
  description?: string | undefined
  seeds?: number | undefined
  local?: boolean
}

export async function storedRepositories(rad: Rad): Promise<Listing[]> {
  return tableRows(await rad.text(['ls', '--all'])).flatMap((row) => {
    const [, name, rid, description] = /^(.*?) +(rad:z\w+) +\S+ +\S+ *(.*)$/.exec(row) ?? []
    return rid && ridIn(rid) === rid ? { rid, name, description, local: true } : []
  })
}

export async function routedRepositories(rad: Rad): Promise<Listing[]> {
  const seeds = new Map<string, number>()
  for (const [, rid = ''] of (await rad.text(['node', 'routing', '--json'])).matchAll(/"rid":"(rad:z\w+)"/g)) {
    seeds.set(rid, (seeds.get(rid) ?? 0) + 1)
  }
  return [...seeds].map(([rid, count]) => ({ rid, seeds: count }))
}

const httpdSchema = v.array(
  v.object({
    rid: v.string(),
    seeding: v.optional(v.number()),
    payloads: v.object({
      'xyz.radicle.project': v.optional(v.object({ data: v.object({ name: v.string(), description: v.string() }) })),
    }),
  }),
)

export async function httpdRepositories(endpoint: string): Promise<Listing[]> {
  const root = endpoint
    .trim()
    .replace(/\/+$/, '')
    .replace(/\/api(\/v1)?$/, '')
  const { bytes } = await download(`${root}/api/v1/repos?show=all&perPage=1000`, 20_000_000)
  try {
    return parseOutput(bytes.toString(), httpdSchema)
      .filter(({ rid }) => ridIn(rid) === rid)
      .map(({ rid, seeding, payloads }) => ({ rid, seeds: seeding, ...payloads['xyz.radicle.project']?.data }))
  } catch (cause) {
    throw new Failure('unreadable', `${root} did not answer as radicle-httpd does.`, { cause })
  }
}

const explorerSchema = v.object({ publicExplorer: v.string(), preferredSeeds: v.array(v.string()) })

export async function webLink(rad: Rad, rid: string, path: string): Promise<string> {
  const { publicExplorer, preferredSeeds } = await rad.json(['config', 'show'], explorerSchema)
  const host = /@(.+):\d+$/.exec(preferredSeeds[0] ?? '')?.[1]
  if (host === undefined && publicExplorer.includes('$host')) {
    throw new Failure(
      'invalid',
      'A web link names a seed, and your Radicle configuration has no preferred seed. Add one under preferredSeeds with “rad config edit”.',
    )
  }
  const link = publicExplorer
    .replace('$host', () => host ?? '')
    .replace('$rid', rid)
    .replace('$path', () => path)
  if (!URL.canParse(link)) throw unexpectedOutput(link)
  return link
}
