import { computed } from '@vue/reactivity'
import type { App } from '../../editor/app'
import { requireTrust } from '../../editor/commands'
import { changedFiles } from '../../git/changes'
import { commitsBetween } from '../../git/history'
import type { CommitSummary } from '../../model/change'
import type { CobRef } from '../../model/cob'
import type { Content, Place } from '../../model/draft'
import { Failure } from '../../model/failure'
import type { Subject } from '../../protocol/messages'
import type { Contents, View } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import { derive } from '../../system/reactive'
import { newPatchOwner, openPatch, revisePatch, spanOf, targetBranches } from '../../writing/proposals'
import { openDiff } from '../diff/open'
import { commitReferences, contentsProblem, type PageSource } from './source'

export function newIssueOwner(rid: string): CobRef {
  return { rid, kind: 'issue', id: '' }
}

export function newIssueSource(app: App, repository: Repository): PageSource {
  const owner = newIssueOwner(repository.rid)
  return {
    owner,
    view: () => ({
      type: 'compose',
      what: 'issue',
      heading: `New issue in ${repository.name}`,
      place: { type: 'new' },
      initial: { title: '', text: '' },
      targets: [],
    }),
    commits: () => [],
    send: (place) => app.publisher.send(repository, owner, place),
    dispose: () => undefined,
  }
}

function textFrom(commits: readonly CommitSummary[]): Content {
  const [first, second] = commits
  const several = commits.map(({ subject, body }) => `- ${subject}${body && `\n\n${body.replace(/^(?=.)/gm, '  ')}\n`}`)
  return { title: first?.subject ?? '', text: second ? several.join('\n').trim() : (first?.body ?? '') }
}

/** The page from which a branch becomes a patch, or a new revision of one. */
export function newPatchSource(
  app: App,
  repository: Repository,
  subject: Extract<Subject, { type: 'new-patch' }>,
): PageSource {
  const { branch } = subject
  const owner =
    subject.patch === undefined
      ? newPatchOwner(repository, branch)
      : repository.refOf({ kind: 'patch', id: subject.patch })
  const place: Place = subject.patch === undefined ? { type: 'new' } : { type: 'revision', branch }
  const patch = computed(() => (subject.patch === undefined ? undefined : repository.patches.get(subject.patch)))
  const copy = computed(() => repository.copies.value.find(({ root }) => root === subject.root))
  const target = computed(
    () =>
      patch.value?.targetBranch ??
      app.drafts.get(owner, place)?.content.targetBranch ??
      repository.project.value?.defaultBranch,
  )
  const requireCopy = () => {
    if (copy.value) return copy.value
    throw new Failure('not-found', `${subject.root} is not open in this window.`)
  }

  const read = derive(
    () => [target.value, copy.value?.head.value?.commit, repository.reader.updated.value.count].join(),
    async () => {
      if (target.value === undefined) return undefined
      const targets = await targetBranches(repository).catch(() => [])
      try {
        requireTrust()
        const { git } = requireCopy()
        const span = await spanOf(repository, requireCopy(), branch, target.value)
        const [commits, files] = await Promise.all([
          commitsBetween(git, span.base, span.head),
          changedFiles(git, span.base, span.head),
        ])
        return { targets, contents: { type: 'read', commits, files } satisfies Contents }
      } catch (error) {
        return { targets, contents: contentsProblem(error) }
      }
    },
  )
  const view = (): View => {
    const { targets, contents } = read.result.value ?? {}
    if (!targets || !contents)
      return {
        type: 'notice',
        busy: !repository.reader.problem.value,
        text: repository.reader.problem.value ?? 'Reading the branch…',
      }
    const commits = contents.type === 'read' ? contents.commits : []
    const common = { type: 'compose', place, branch, contents } as const
    if (subject.patch === undefined)
      return { ...common, what: 'patch', heading: 'New patch', targets, initial: textFrom(commits) }
    return {
      ...common,
      what: 'revision',
      heading: `New revision of “${patch.value?.title ?? ''}”`,
      targets: [],
      initial: { text: commits.at(-1)?.subject ?? '', targetBranch: target.value },
    }
  }

  return {
    owner,
    view,
    commits: () => commitReferences(read.result.value?.contents),
    send: () =>
      subject.patch === undefined
        ? openPatch(app.publisher, repository, requireCopy(), branch)
        : revisePatch(
            app.publisher,
            repository,
            requireCopy(),
            repository.require({ kind: 'patch', id: subject.patch }),
            branch,
          ),
    openFile: async (path) => {
      const contents = read.result.value?.contents
      const file = contents?.type === 'read' ? contents.files.find((found) => found.path === path) : undefined
      const source = { dir: requireCopy().layout.commonDir }
      if (file) await openDiff({ title: branch, old: source, new: source }, file)
    },
    dispose: () => read.dispose(),
  }
}
