import { computed } from '@vue/reactivity'
import { clashesWith } from '../../compare/clashes'
import { neighbourOf } from '../../compare/stacks'
import { Trials } from '../../compare/trial-merge'
import { isActive, latestRevision, type Patch, type Revision } from '../../model/cobs/patch'
import type { Beyond } from '../../protocol/beyond'
import { mergedWithin } from '../../state/origins'
import type { Repository } from '../../state/repository'
import type { Readings } from './readings'

/** Of the patches that share a file, this many of the most recently active are tried. */
const mostTried = 200

/** Read reactively. Patches of one stack land together, so they are left out. */
function sharingAFile(repository: Repository, patch: Patch): Patch[] {
  const { changes, mergeFacts, people, patches } = repository
  const sharing = new Set(changes.pathsOf(patch)?.flatMap((path) => changes.changing(path)))
  const liesOn = (upper: Patch, lower: Patch) => mergeFacts.lower(upper, ({ id }) => id === lower.id) !== undefined
  return patches.all.value.filter(
    (other) =>
      sharing.has(other) &&
      other.id !== patch.id &&
      repository.targetBranchOf(other) === repository.targetBranchOf(patch) &&
      !people.isBlocked(other.author) &&
      !liesOn(patch, other) &&
      !liesOn(other, patch),
  )
}

/** Works out a page's `Beyond` for as long as its readings last. Read what it gives reactively. */
export function watchBeyond(
  repository: Repository,
  readings: Readings,
  shown: () => { patch: Patch; revision: Revision } | undefined,
): () => Beyond {
  const { targets, mergeFacts, diffs } = repository
  const patch = computed(() => repository.project.value && shown()?.patch)
  const red = computed(() => patch.value && targets.failure(repository.targetBranchOf(patch.value)))
  const suspects = readings.add(
    'beyond',
    () => [red.value?.broke.from, red.value?.broke.to, red.value && repository.patches.all.value],
    async ([from, to]) =>
      to === undefined ? undefined : { to, patches: await mergedWithin(repository, { from, to }) },
  )

  const others = computed(() => (patch.value && isActive(patch.value) ? sharingAFile(repository, patch.value) : []))
  const clashes = readings.add(
    'beyond',
    () => {
      const [own, tried] = [shown()?.revision, others.value.slice(0, mostTried).map(latestRevision)]
      if (!patch.value || !own || tried.length === 0) return undefined
      const onto = targets.head(repository.targetBranchOf(patch.value))
      const spans = [own, ...tried].map(({ base, head }) => [base, head] as const)
      return onto === undefined ? undefined : ([onto, spans, mergeFacts.settingsKey] as const)
    },
    async (key) => {
      const [own, ...tried] = key?.[1].map(([base, head]) => ({ base, head })) ?? []
      if (!key || !own) return undefined
      const trials = await Trials.open(diffs, await mergeFacts.settings())
      const files = await trials.remember('clashes', key, () => clashesWith(trials, key[0], own, tried))
      return { head: own.head, files: new Map(tried.map(({ head }, index) => [head, files[index] ?? []])) }
    },
  )

  return () => {
    const known = clashes.value?.head === shown()?.revision.head ? clashes.value : undefined
    const found = others.value.flatMap((other) => {
      const files = known?.files.get(latestRevision(other).head) ?? []
      return files.length > 0 && !mergeFacts.hasLanded(other) ? { patch: neighbourOf(other), files } : []
    })
    const after = suspects.value?.to === red.value?.broke.to ? (suspects.value?.patches ?? []) : []
    return {
      redTarget: red.value && { ...red.value, after: after.map(neighbourOf) },
      clashes: known && { found, untried: Math.max(0, others.value.length - mostTried) },
    }
  }
}
