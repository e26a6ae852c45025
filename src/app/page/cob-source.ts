import { computed, shallowRef } from '@vue/reactivity'
import { placementOf } from '../../compare/placement'
import { inReadingOrder } from '../../compare/reading-order'
import type { LocalResult } from '../../model/ci/ci'
import type { Cob, CobRef } from '../../model/cobs/cob'
import type { Location } from '../../model/cobs/discussion'
import { currentRevision, findRevision, patchThreads, type Patch, type Revision } from '../../model/cobs/patch'
import { isInline } from '../../model/drafts/draft'
import { shortId } from '../../model/ids'
import type { CobView, Contents, Excerpt, View } from '../../protocol/views'
import { readChanges } from '../../radicle/storage/history'
import { patchesMentioning, referenceTo } from '../../state/references'
import type { Repository } from '../../state/repository'
import { derive, disposeAll } from '../../system/reactive'
import type { App } from '../app'
import { mergeBox } from './merge-box'
import { commitReferences, contentsProblem, type PageSource } from './source'
import { watchSuggestions } from './suggestions'

const contextLines = 2
const mostLines = 200

async function excerptOf(
  repository: Repository,
  patch: Patch,
  revision: Revision,
  location: Location,
): Promise<Excerpt> {
  const { diffs } = repository
  const { origin, outdated } = await placementOf(diffs, patch, revision, location)
  const version = origin.lines && (await diffs.version(origin.commit, origin.path))
  if (!version || !origin.lines) return { outdated, start: 1, lines: [] }
  const start = Math.max(1, origin.lines.first - contextLines)
  const lines = (await diffs.lines(version)).slice(start - 1, Math.min(origin.lines.last, start + mostLines))
  return { outdated, start, lines: lines.map((line) => line.slice(0, 1000)) }
}

/** The page of a patch or an issue that exists. */
export function cobSource(
  app: App,
  repository: Repository,
  owner: CobRef,
  localCi: ReadonlyMap<string, LocalResult>,
): PageSource {
  const store = repository.store(owner.kind)
  if (owner.kind === 'issue') void repository.reader.loadIssues()
  const cob = computed((): Cob | undefined => store.get(owner.id))
  const patch = computed(() => (cob.value?.kind === 'patch' ? cob.value : undefined))
  const selected = shallowRef<string>()
  const revision = computed(
    () => patch.value && (findRevision(patch.value, selected.value) ?? currentRevision(patch.value)),
  )
  const inlineDrafts = computed(() => app.drafts.of(owner).filter(isInline))
  const lacksCommits = shallowRef(false)
  // Missing commits may arrive with any change to storage.
  const retries = computed(() => lacksCommits.value && repository.reader.updated.value.count)

  const changes = derive(
    () => cob.value,
    async (current) => {
      const tips = repository.refs.objects[owner.kind].get(owner.id)?.values() ?? []
      return current && readChanges(repository.storage, current, tips, repository.project.value?.delegates ?? [])
    },
  )
  const contents = derive(
    () => `${revision.value?.id ?? ''} ${retries.value}`,
    async () => {
      const shown = revision.value
      if (!shown) return undefined
      const { diffs } = repository
      const listed = diffs.files(shown).then((files) => inReadingOrder(diffs, shown.head, files))
      const value = await Promise.all([diffs.commits(shown), listed]).then(
        ([commits, files]): Contents => ({ type: 'read', commits, files }),
        contentsProblem,
      )
      lacksCommits.value = value.type === 'problem'
      return { revision: shown.id, value }
    },
  )
  const excerpts = derive(
    () => [patch.value?.timeline.length, retries.value, ...inlineDrafts.value.map(({ place }) => place.box)].join(),
    async () => {
      const current = patch.value
      if (!current) return {}
      const anchors = [
        ...patchThreads(current).map(({ root, revision: on }) => ({ key: root.id, on, location: root.location })),
        ...inlineDrafts.value.map(({ place }) => ({
          key: place.box,
          on: findRevision(current, place.revision),
          location: place.location,
        })),
      ]
      const found: Record<string, Excerpt> = {}
      for (const { key, on, location } of anchors) {
        const excerpt = on && location && (await excerptOf(repository, current, on, location).catch(() => undefined))
        if (excerpt) found[key] = excerpt
      }
      return found
    },
  )

  const box =
    owner.kind === 'patch'
      ? mergeBox(
          app,
          repository,
          owner.id,
          () => patch.value && revision.value && { patch: patch.value, revision: revision.value },
        )
      : undefined
  const suggestions = watchSuggestions(repository, () => patch.value)

  const aboutPatch = (current: Patch): Partial<CobView> => {
    const commits = new Set([
      ...current.revisions.map(({ head }) => head),
      ...commitReferences(contents.result.value?.value).map(({ id }) => id),
    ])
    const copy = repository.checkouts.byPatch.value.get(current.id)
    const { turns, mergeFacts } = repository
    const shown = revision.value
    mergeFacts.track()
    const viewed = app.viewed.progress(repository.diffs, current)
    return {
      ci: Object.fromEntries([...commits].map((commit) => [commit, repository.ci.of(commit, current)])),
      localCi: Object.fromEntries([...localCi].filter(([commit]) => commits.has(commit))),
      firstErrors: Object.fromEntries(app.firstErrors),
      suggestions: suggestions.result.value,
      ciObstacle: repository.ci.obstacle(revision.value?.author),
      checkout: copy && { commit: copy.head.value?.commit },
      viewed: viewed && { paths: [...viewed.paths], total: viewed.total },
      ready: turns.isReady(current),
      rebasedFrom: shown && {
        revision: shown.id,
        from: turns.standings(current, shown).flatMap(({ since, givenOn }) => (since === 'rebased' ? givenOn.id : [])),
      },
      box: box?.view(),
      merging: repository.copies.value.some(({ merge }) => merge.record.value?.patch === current.id),
    }
  }
  const view = (): View => {
    const [current, project] = [cob.value, repository.project.value]
    if (!current || !project) {
      const reason = store.unreadable.value.get(owner.id) ?? repository.reader.problem.value ?? store.problem.value
      const busy = reason === undefined && !(store.loaded.value && project)
      const text = `The ${owner.kind} ${shortId(owner.id)} could not be read. ${reason ?? 'It is not in this repository.'}`
      return { type: 'notice', busy, text: busy ? `Reading the ${owner.kind}…` : text }
    }
    return {
      type: 'cob',
      cob: current,
      actor: repository.actor,
      names: repository.people.names.value,
      defaultBranch: project.defaultBranch,
      delegates: project.delegates,
      announcement: repository.announcer.state.value,
      changes: changes.result.value ?? [],
      mentions: current.kind === 'issue' ? patchesMentioning(repository, current.id).map(referenceTo) : [],
      excerpts: excerpts.result.value ?? {},
      contents: contents.result.value,
      ci: {},
      localCi: {},
      merging: false,
      ...(current.kind === 'patch' && aboutPatch(current)),
    }
  }

  return {
    owner,
    view,
    commits: () => commitReferences(contents.result.value?.value),
    send: (place) => app.publisher.send(repository, owner, place),
    ...(box && { handlers: box.handlers }),
    select: (id) => (selected.value = id),
    dispose: () => {
      box?.dispose()
      disposeAll([changes, contents, excerpts, suggestions])
    },
  }
}
