import { descriptionOf, type Cob, type Found } from '../../model/cobs/cob'
import { currentRevision, revisionNumber, type Patch } from '../../model/cobs/patch'
import { shortId } from '../../model/ids'
import { excerptAt } from '../../model/search/folding'
import { truncate } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { cobLabel, type AnyPicked } from '../pick'
import { openFileDiff, openPart } from '../tasks/changes'
import type { Choice } from '../ui'
import type { Hit } from './text-index'

/** A choice whose value opens what it shows. */
export type Destination = Choice<() => unknown>

export function toPage(app: App, picked: AnyPicked, detail?: string, post?: string): Destination {
  const subject = { type: 'cob', ...picked.repository.refOf(picked.cob) } as const
  const value = () => {
    if (post === undefined) app.ui.showPage(subject)
    else app.ui.showPage(subject, { post })
  }
  return { ...cobLabel(app, picked), detail, value }
}

function sourceOf({ people }: Repository, cob: Cob, { type, post }: Found): string {
  if (post === descriptionOf(cob)) return 'Description'
  if (type === 'revision' && cob.kind === 'patch') return `Revision ${revisionNumber(cob, post.id)}`
  return `${people.nameOf(post.author)} ${type === 'review' ? 'reviewed' : 'commented'}`
}

/** `at` is a place in the post's folded text. */
export function toPost(app: App, picked: AnyPicked, found: Found, at = 0): Destination {
  const words = [sourceOf(picked.repository, picked.cob, found), excerptAt(found.post.body, at)]
  return toPage(app, picked, words.filter(Boolean).join(': '), found.post.id)
}

async function openFile(app: App, repository: Repository, patch: Patch, path: string): Promise<void> {
  const revision = currentRevision(patch)
  const files = await repository.diffs.files(revision)
  const moved = files.find((file) => file.status === 'renamed' && file.old?.path === path)
  await openFileDiff(app, { ...repository.refOf(patch), part: { revision: revision.id }, path: moved?.path ?? path })
}

export function toHit(app: App, hit: Hit): Destination {
  const { repository, cob, passage, at = 0 } = hit
  if (passage?.type === 'post') return toPost(app, hit, passage.found, at)
  if (!passage || cob.kind !== 'patch') return toPage(app, hit)
  if (passage.type === 'path') {
    const path = passage.text.length > 80 ? excerptAt(passage.text, at) : truncate(passage.text, 80)
    return {
      ...cobLabel(app, hit),
      detail: `Changes ${path}`,
      value: () => openFile(app, repository, cob, passage.text),
    }
  }
  const part = { revision: currentRevision(cob).id, commit: passage.id }
  return {
    ...cobLabel(app, hit),
    detail: `Commit ${shortId(passage.id)}: ${excerptAt(passage.text, at)}`,
    value: () => openPart(app, { ...repository.refOf(cob), part }),
  }
}
