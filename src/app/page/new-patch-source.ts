import { join, relative } from 'node:path'
import { computed, shallowRef } from '@vue/reactivity'
import { uncommitted } from '../../git/branches'
import { changedFiles } from '../../git/changes'
import { commitsBetween } from '../../git/history'
import type { CommitSummary } from '../../model/changes/change'
import { detached, type LeftOut } from '../../model/changes/push-plan'
import type { Patch } from '../../model/cobs/patch'
import type { Content, Place } from '../../model/drafts/draft'
import { Failure } from '../../model/failure'
import type { ComposeView } from '../../protocol/compose'
import type { Subject } from '../../protocol/messages'
import type { View } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import { FileWatch } from '../../system/file-watch'
import { disposeAll } from '../../system/reactive'
import { localRef, planPush, targetBranches } from '../../writing/proposing/plan'
import { newPatchOwner, openPatch, revisePatch } from '../../writing/proposing/propose'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'
import { Readings } from './readings'
import { commitReferences, contentsProblem, type PageSource } from './source'

function textFrom(commits: readonly CommitSummary[]): Content {
  const [first, second] = commits
  const several = commits.map(({ subject, body }) => `- ${subject}${body && `\n\n${body.replace(/^(?=.)/gm, '  ')}\n`}`)
  return { title: first?.subject ?? '', text: second ? several.join('\n').trim() : (first?.body ?? '') }
}

function notesOn(repository: Repository, patch: Patch): string[] {
  return [
    patch.status === 'draft' && 'The patch is a draft, and stays one.',
    patch.author !== repository.profile.nid &&
      `The patch is ${repository.people.nameOf(patch.author)}’s. Your revision stands beside theirs, and does not become the latest.`,
  ].filter((note) => note !== false)
}

/** The page from which a branch, or a detached HEAD, becomes a patch or a new revision of one. */
export function newPatchSource(
  app: App,
  repository: Repository,
  subject: Extract<Subject, { type: 'new-patch' }>,
): PageSource {
  const { branch, patch: id, root } = subject
  const owner = id === undefined ? newPatchOwner(repository, branch) : repository.refOf({ kind: 'patch', id })
  const place: Place = id === undefined ? { type: 'new' } : { type: 'revision', branch }
  const patch = computed(() => (id === undefined ? undefined : repository.patches.get(id)))
  const copy = computed(() => repository.copies.value.find((found) => found.root === root))
  const target = computed(
    () =>
      (id === undefined ? app.drafts.get(owner, place)?.content.targetBranch : patch.value?.targetBranch) ??
      repository.project.value?.defaultBranch,
  )
  const base = shallowRef<string>()
  const changes = shallowRef(0)
  const reread = () => void changes.value++
  const source = () => {
    requireTrust(app)
    if (copy.value) return { repository, copy: copy.value, branch }
    throw new Failure('not-found', `${root} is not open in this window.`)
  }
  const wish = () => ({ target: target.value ?? '', patch: id, base: base.value })
  const joint = () => repository.diffs.scratchWith(source().copy.layout.commonDir)

  const readings = new Readings(repository)
  const read = readings.add(
    'branch',
    () => [
      target.value,
      base.value,
      changes.value,
      copy.value,
      copy.value?.head.value?.commit,
      repository.project.value,
      repository.reader.updated.value.count,
    ],
    async (_, failed): Promise<Pick<ComposeView, 'targets' | 'contents' | 'pushPlan'> | undefined> => {
      if (!repository.project.value) return undefined
      let targets: string[] = []
      try {
        targets = await targetBranches(repository)
        const [pushPlan, git] = await Promise.all([planPush(source(), wish()), joint()])
        const { base: from, head } = pushPlan
        const [commits, files] = await Promise.all([commitsBetween(git, from, head), changedFiles(git, from, head)])
        return { targets, pushPlan, contents: { type: 'read', commits, files } }
      } catch (error) {
        failed('branch', error)
        return { targets, contents: contentsProblem(error) }
      }
    },
  )
  const edits = shallowRef(0)
  const leftOut = readings.add(
    'leftOut',
    () => [edits.value, changes.value, copy.value, JSON.stringify(copy.value?.head.value)],
    async (): Promise<LeftOut | undefined> => {
      const { git, head } = source().copy
      if ((head.value?.branch ?? detached) !== branch) return undefined
      return { ...(await uncommitted(git)), unsaved: app.ui.unsavedFiles(root).map((file) => relative(root, file)) }
    },
  )
  const watched = ({ gitDir, commonDir }: { gitDir: string; commonDir: string }) => [
    join(gitDir, 'index'),
    join(commonDir, localRef(branch)),
  ]
  const parts = [
    readings,
    new FileWatch(app.scheduler, () => (copy.value ? watched(copy.value.layout) : []), reread),
    app.ui.watchFiles((typing) => void (typing || edits.value++)),
  ]

  const view = (): View => {
    const facts = read.value
    const problem = repository.reader.problem.value
    if (!facts) return { type: 'notice', busy: !problem, text: problem ?? 'Reading the branch…' }
    const commits = facts.contents?.type === 'read' ? facts.contents.commits : []
    const common = {
      type: 'compose',
      place,
      branch,
      ...facts,
      leftOut: leftOut.value,
      names: repository.people.names.value,
    } as const
    if (id === undefined) return { ...common, what: 'patch', heading: 'New patch', initial: textFrom(commits) }
    return {
      ...common,
      what: 'revision',
      heading: `New revision of “${patch.value?.title ?? ''}”`,
      targets: [target.value ?? ''],
      notes: patch.value ? notesOn(repository, patch.value) : [],
      initial: { text: commits.at(-1)?.subject ?? '', targetBranch: target.value },
    }
  }

  return {
    owner,
    view,
    readings,
    commits: () => commitReferences(read.value?.contents),
    handlers: { chooseBase: ({ commit }) => (base.value = commit) },
    send: async (_, key) => {
      const shown = { ...wish(), key }
      const sent =
        id === undefined
          ? openPatch(app.publisher, source(), shown)
          : revisePatch(app.publisher, source(), { ...shown, patch: id })
      return sent.catch((error: unknown) => {
        reread()
        throw error
      })
    },
    openFile: async (path) => {
      const contents = read.value?.contents
      const file = contents?.type === 'read' ? contents.files.find((found) => found.path === path) : undefined
      const side = { dir: (await joint()).dir }
      if (file) await app.ui.showDiff({ title: branch, old: side, new: side }, file)
    },
    dispose: () => {
      disposeAll(parts)
    },
  }
}
