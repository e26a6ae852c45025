import { computed } from '@vue/reactivity'
import { trackComment } from '../../compare/comment-tracking'
import type { Location } from '../../model/cobs/discussion'
import { findRevision, patchThreads, type Patch, type Revision } from '../../model/cobs/patch'
import { isInline } from '../../model/drafts/draft'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import type { Excerpt } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { linesAsShown } from '../diffs/decoding'
import type { Readings } from './readings'

const contextLines = 2
const mostLines = 200

async function excerptOf(
  { ui }: App,
  repository: Repository,
  patch: Patch,
  revision: Revision,
  location: Location,
): Promise<Excerpt> {
  const { diffs } = repository
  const { origin, outdated, nearest } = await trackComment(diffs, patch, revision, location).catch(
    async (error: unknown) => {
      if ((await repository.storage.commitOf(location.commit)) !== undefined) throw error
      throw new Failure('missing-commits', `commit ${shortId(location.commit)} is not on this device.`)
    },
  )
  const { path } = nearest.spot
  const version = origin.lines && (await diffs.version(origin.commit, origin.path))
  if (!version || !origin.lines) return { outdated, path, start: 1, lines: [] }
  const start = Math.max(1, origin.lines.first - contextLines)
  const all = await linesAsShown(ui, repository, origin.commit, version)
  const lines = all.slice(start - 1, Math.min(origin.lines.last, start + mostLines))
  return { outdated, path, start, lines: lines.map((line) => line.slice(0, 1000)) }
}

/** The code that each of a patch's threads and inline drafts is about, kept up to date. `read` is read reactively. */
export function watchExcerpts(app: App, repository: Repository, readings: Readings, read: () => Patch | undefined) {
  const places = computed(() => {
    const patch = read()
    const drafts = patch ? app.drafts.of(repository.refOf(patch)).filter(isInline) : []
    return drafts.map(({ place }) => place)
  })
  return readings.add(
    'excerpts',
    () => [read(), JSON.stringify(places.value)],
    async ([patch], failed) => {
      if (!patch) return {}
      const anchors = [
        ...patchThreads(patch).map(({ root, revision: on }) => ({ key: root.id, on, location: root.location })),
        ...places.value.map(({ box, revision, location }) => ({
          key: box,
          on: findRevision(patch, revision),
          location,
        })),
      ]
      const found: Record<string, Excerpt> = {}
      for (const { key, on, location } of anchors) {
        try {
          if (on && location) found[key] = await excerptOf(app, repository, patch, on, location)
        } catch (error) {
          failed(`excerpt ${key}`, error)
        }
      }
      return found
    },
  )
}
