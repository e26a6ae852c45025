import { computed, type Ref } from '@vue/reactivity'
import type { Ci } from '../model/ci/ci'
import type { Patch } from '../model/cobs/patch'
import { append } from '../model/grouping'
import { shortId } from '../model/ids'
import type { Identity } from '../model/network/identity'
import { isMoot, type InboxRow, type TestedCommit } from '../model/network/inbox'
import type { Project } from '../radicle/project'
import type { SignedRefs } from '../radicle/storage/signed-refs'
import { onChange, type Disposable } from '../system/reactive'
import type { CiStore } from './ci-store'
import type { CiVerdicts } from './ci-verdicts'
import type { CobStore } from './cob-store'
import type { IdentityStore } from './identity-store'
import type { People } from './people'

/** What an open repository adds to its notifications. Each is read reactively. */
export interface InboxFacts {
  project(): Project | undefined
  identity(): Identity | undefined
  isDeleted(row: InboxRow): boolean
  tested(job: Pick<InboxRow, 'name' | 'tested'>): TestedCommit | undefined
  ci(commit: string): Ci
  /** Every peer whom a notification may be from, where only rad's own listing could be read. */
  guessSenders(row: InboxRow): string[]
}

export interface InboxFactSources {
  profile: { nid: string }
  refs: SignedRefs
  reader: { updated: Ref<unknown> }
  project: Ref<Project | undefined>
  identity: IdentityStore
  people: People
  patches: CobStore<'patch'>
  issues: CobStore<'issue'>
  jobs: CiStore
  ci: CiVerdicts
}

/**
 * rad names a sender only by an alias, which anyone can take. So the sender is looked for among the peers who hold a
 * ref of the notification's subject, and several can fit.
 */
function senderGuesser({ refs, people, profile }: InboxFactSources): InboxFacts['guessSenders'] {
  const byName = new Map<string, string[]>()
  for (const [type, objects] of Object.entries(refs.objects)) {
    for (const [id, tips] of objects) {
      const key = `${type} ${type === 'branch' ? id : shortId(id)}`
      byName.set(key, [...(byName.get(key) ?? []), ...tips.keys()])
    }
  }
  return ({ kind, name, alias }) => {
    const others = (nids: Iterable<string>) => [...new Set(nids)].filter((nid) => nid !== profile.nid)
    // Whoever deleted a branch holds it no longer.
    const holders = others(byName.get(`${kind} ${name}`) ?? [])
    const aliasOf = (nid: string) => people.names.value[nid]?.split(' ')[0]
    const fitting = (nids: string[]) => nids.filter((nid) => alias === '' || (aliasOf(nid) ?? alias) === alias)
    return [fitting(holders), fitting(others(refs.heads.keys())), holders].find((nids) => nids.length > 0) ?? []
  }
}

function factsOf(sources: InboxFactSources): InboxFacts {
  const { reader, project, identity, patches, issues, jobs, ci } = sources
  const guesser = computed(() => (void reader.updated.value, senderGuesser(sources)))
  const byHead = computed(() => {
    const found = new Map<string, Patch[]>()
    for (const patch of patches.all.value) for (const { head } of patch.revisions) append(found, head, patch)
    return found
  })
  return {
    project: () => project.value,
    identity: () => identity.value.value,
    isDeleted: ({ kind, id = '' }) =>
      (kind === 'patch' || kind === 'issue') && { patch: patches, issue: issues }[kind].deleted.has(id),
    tested({ name, tested }) {
      const commit = tested?.commit ?? jobs.commitOfJob(name)
      if (commit === undefined) return undefined
      const proposing = byHead.value.get(commit) ?? []
      return { commit, subject: proposing[0]?.title ?? tested?.subject ?? '', isMoot: isMoot(commit, proposing) }
    },
    ci: (commit) => ci.of(commit),
    guessSenders: (row) => guesser.value(row),
  }
}

interface Borrower {
  facts: Ref<InboxFacts | undefined>
  items: Readonly<Ref<ReadonlyMap<string, Pick<InboxRow, 'kind'>>>>
  reload(): Promise<void>
}

/** Lets an inbox use the stores of its repository, for as long as that is open. */
export function lendFacts(inbox: Borrower, sources: InboxFactSources): Disposable {
  const facts = factsOf(sources)
  inbox.facts.value = facts
  const following = onChange(
    () => [...inbox.items.value.values()].some(({ kind }) => kind === 'identity') && sources.identity.value.value,
    (identity) => {
      if (identity !== false) sources.identity.follow()
      // rad's own listing, where that is what was read, gives each proposal's state as it was then.
      if (identity) void inbox.reload()
    },
  )
  return {
    dispose() {
      following.dispose()
      if (inbox.facts.value === facts) inbox.facts.value = undefined
    },
  }
}
