import { computed, shallowRef } from '@vue/reactivity'
import { inReadingOrder } from '../../compare/reading-order'
import { postsOf, type Cob, type CobRef } from '../../model/cobs/cob'
import { currentRevision, findRevision, type Patch } from '../../model/cobs/patch'
import { messageOf } from '../../model/failure'
import type { Contents } from '../../protocol/contents'
import type { CobView, View } from '../../protocol/views'
import { readChanges } from '../../radicle/storage/history'
import { patchesMentioning, referenceTo } from '../../state/references'
import type { Repository } from '../../state/repository'
import { disposeAll } from '../../system/reactive'
import type { App } from '../app'
import { watchBeyond } from './beyond'
import { watchExcerpts } from './excerpts'
import { mergeBox } from './merge-box'
import { Readings } from './readings'
import { commitReferences, contentsProblem, type PageSource } from './source'
import { watchSuggestions } from './suggestions'

function whyAbsent(repository: Repository, owner: CobRef): string {
  try {
    repository.require(owner)
    repository.requireProject()
    return ''
  } catch (error) {
    return messageOf(error)
  }
}

/** The page of a patch or an issue that exists. */
export function cobSource(app: App, repository: Repository, owner: CobRef): PageSource {
  const store = repository.store(owner.kind)
  if (owner.kind === 'issue') void repository.reader.loadIssues()
  const cob = computed((): Cob | undefined => store.get(owner.id))
  const patch = computed(() => (cob.value?.kind === 'patch' ? cob.value : undefined))
  const authors = computed(() => new Set(cob.value && [...postsOf(cob.value)].map(({ post }) => post.author)))
  const blocked = computed(() => [...authors.value].filter((nid) => repository.people.isBlocked(nid)))
  const selected = shallowRef<string>()
  const revision = computed(
    () => patch.value && (findRevision(patch.value, selected.value) ?? currentRevision(patch.value)),
  )

  const readings = new Readings(repository)
  const tips = () => {
    void repository.reader.updated.value
    return [...(repository.refs.objects[owner.kind].get(owner.id)?.values() ?? [])]
  }
  const changes = readings.add(
    'history',
    () => [cob.value, tips(), repository.project.value?.delegates ?? []],
    async ([current, held, delegates]) => current && readChanges(repository.storage, current, held, delegates),
  )
  const contents = readings.add(
    'contents',
    () => revision.value && ([revision.value.id, revision.value.base, revision.value.head] as const),
    async (shown, failed) => {
      if (!shown) return undefined
      const [[id, base, head], { diffs }] = [shown, repository]
      const listed = diffs.files({ base, head }).then((files) => inReadingOrder(diffs, head, files))
      const value = await Promise.all([diffs.commits({ base, head }), listed]).then(
        ([commits, files]): Contents => ({ type: 'read', commits, files }),
        (error: unknown) => (failed('contents', error), contentsProblem(error)),
      )
      return { revision: id, value }
    },
  )
  const viewedProblem = () => patch.value && app.viewed.problem(patch.value)
  readings.include({
    problems: () => {
      const viewed = viewedProblem()
      return viewed === undefined ? {} : { viewed }
    },
    retry: () => viewedProblem() !== undefined && Promise.all([app.viewed.reload(), repository.reader.refresh()]),
  })
  const excerpts = watchExcerpts(app, repository, readings, () => patch.value)
  const suggestions = watchSuggestions(app, repository, readings, () => patch.value)
  const inSight = () => patch.value && revision.value && { patch: patch.value, revision: revision.value }
  const box = owner.kind === 'patch' ? mergeBox(app, repository, readings, owner.id, inSight) : undefined
  const beyond = watchBeyond(repository, readings, inSight)

  const aboutPatch = (current: Patch): Partial<CobView> => {
    const commits = new Set([
      ...current.revisions.map(({ head }) => head),
      ...commitReferences(contents.value?.value).map(({ id }) => id),
    ])
    const copy = repository.checkouts.byPatch.value.get(current.id)
    const { turns } = repository
    const shown = revision.value
    const viewed = app.viewed.progress(repository.diffs, current, () => repository.reader.updated.value.count)
    return {
      ci: Object.fromEntries([...commits].map((commit) => [commit, repository.ci.of(commit, current)])),
      localCi: Object.fromEntries([...app.localCi].filter(([commit]) => commits.has(commit))),
      firstErrors: Object.fromEntries(app.firstErrors),
      suggestions: suggestions.states.value,
      ciObstacle: repository.ci.obstacle(revision.value?.author),
      checkout: copy && { commit: copy.head.value?.commit },
      viewed: viewed && { paths: [...viewed.paths], total: viewed.total },
      ready: turns.isReady(current),
      rebasedFrom: shown && {
        revision: shown.id,
        from: turns.standings(current, shown).flatMap(({ since, givenOn }) => (since === 'rebased' ? givenOn.id : [])),
      },
      ...beyond(),
      box: box?.view(),
      merging: repository.copies.value.some(({ merge }) => merge.record.value?.patch === current.id),
    }
  }
  const view = (): View => {
    const [current, project] = [cob.value, repository.project.value]
    if (!current || !project) {
      const reason = store.unreadable.value.get(owner.id) ?? repository.reader.problem.value ?? store.problem.value
      const busy = reason === undefined && !(store.loaded.value && project)
      return { type: 'notice', busy, text: busy ? `Reading the ${owner.kind}…` : whyAbsent(repository, owner) }
    }
    return {
      type: 'cob',
      cob: current,
      actor: repository.actor,
      names: repository.people.names.value,
      blocked: blocked.value,
      defaultBranch: project.defaultBranch,
      storedIn: repository.copies.value.length === 0 ? repository.name : undefined,
      delegates: project.delegates,
      announcement: repository.announcer.state.value,
      changes: changes.value ?? [],
      mentions: current.kind === 'issue' ? patchesMentioning(repository, current.id).map(referenceTo) : [],
      excerpts: excerpts.value ?? {},
      contents: contents.value,
      ci: {},
      localCi: {},
      merging: false,
      ...(current.kind === 'patch' && aboutPatch(current)),
    }
  }

  return {
    owner,
    view,
    readings,
    commits: () => commitReferences(contents.value?.value),
    send: (place) => app.publisher.send(repository, owner, place),
    ...(box && { handlers: box.handlers }),
    select: (id) => (selected.value = id),
    dispose: () => {
      box?.dispose()
      disposeAll([readings, suggestions])
    },
  }
}
