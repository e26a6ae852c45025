import type { Replay } from '../../compare/replay'
import { neighbourOf, type Holder } from '../../compare/stacks'
import type { SeriesCommit } from '../../git/series'
import { currentRevision, isActive, revisionNumber } from '../../model/cobs/patch'
import type { LandingCommit, Lower, MergeMethod } from '../../model/merging/landing'
import type { Series } from './series'

/** The commits as the box lists them for a method, each with the patch that it belongs to and why it is left out. */
export function listCommits(
  { stacks, layers, commits }: Series,
  top: Holder,
  method: MergeMethod,
  { replayed, taken = commits }: { replayed?: Replay | undefined; taken?: SeriesCommit[] | undefined },
): LandingCommit[] {
  const owners = stacks.owners(top.patch, top.revision)
  for (const layer of layers.filter(({ builtOn }) => builtOn)) for (const id of layer.commits) owners.set(id, layer)
  const landing = new Set(layers.flatMap((layer) => layer.commits))
  const staying = new Set(replayed?.steps.map(({ commit }) => commit.id))
  const folded = new Set(replayed?.steps.flatMap(({ fixups }) => fixups.map(({ id }) => id)))
  const takesHistory = ['merge', 'fast-forward', 'agree'].includes(method)
  const leftOut = ({ id, parents }: SeriesCommit): LandingCommit['leftOut'] => {
    if (takesHistory) return undefined
    const owner = owners.get(id)?.patch
    if (!landing.has(id) && owner && isActive(owner)) return 'superseded'
    if (!landing.has(id) || method === 'record') return 'applied'
    if (!replayed || staying.has(id)) return undefined
    return parents.length > 1 ? 'merge' : folded.has(id) ? 'folded' : 'applied'
  }
  const shown = takesHistory
    ? taken
    : [...commits.filter(({ id }) => !landing.has(id)), ...layers.flatMap(({ series }) => series)]
  return shown.map((commit) => {
    const owner = owners.get(commit.id)?.patch
    const { id, subject, author } = commit
    return { id, subject, author: author.name, patch: owner && neighbourOf(owner), leftOut: leftOut(commit) }
  })
}

/** The patches beneath, nearest first: those that land with it, and those that are merged, archived or bound elsewhere. */
export function listLowers({ stacks, layers }: Series, top: Holder): Lower[] {
  const landing = new Map(layers.slice(0, -1).map((layer) => [layer.patch.id, layer]))
  const direct = stacks.beneath(top.patch, top.revision)
  const all = new Map([...direct, ...[...landing.values()].reverse()].map((lower) => [lower.patch.id, lower]))
  return [...all.values()].map(({ patch, revision: held }) => {
    const revision = patch.status === 'merged' ? currentRevision(patch) : held
    const builtOn = landing.get(patch.id)?.builtOn
    return {
      ...neighbourOf(patch),
      revision: revisionNumber(patch, revision.id),
      head: revision.head,
      builtOn: builtOn && revisionNumber(patch, builtOn.id),
    }
  })
}
