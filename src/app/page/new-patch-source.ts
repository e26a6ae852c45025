import { join, relative } from 'node:path'
import { computed, shallowRef } from '@vue/reactivity'
import type { Diffs } from '../../compare/diffs'
import { uncommitted } from '../../git/branches'
import type { Layout } from '../../git/layout'
import type { CommitSummary } from '../../model/changes/change'
import { detached, unpushedBase, type LeftOut } from '../../model/changes/push-plan'
import { revisionNumber, type Patch } from '../../model/cobs/patch'
import type { Content, Place } from '../../model/drafts/draft'
import { failedWith, Failure } from '../../model/failure'
import { count } from '../../model/text'
import type { ComposeView } from '../../protocol/compose'
import type { Subject } from '../../protocol/messages'
import type { View } from '../../protocol/views'
import type { Repository } from '../../state/repository'
import { FileWatch } from '../../system/file-watch'
import { hashOf } from '../../system/files'
import { disposeAll } from '../../system/reactive'
import { localRef, NothingNew, surveyBranch, targetBranches, type Surveyed } from '../../writing/proposing/plan'
import { newPatchOwner, openPatch, revisePatch } from '../../writing/proposing/propose'
import { unagreedBranches } from '../../writing/proposing/unagreed'
import type { App } from '../app'
import { requireTrust } from '../commands/handler'
import { allowTarget, createBranch } from '../tasks/proposing'
import { describeTurn, pushShownStack } from '../tasks/stack'
import { foldBox } from './fold-box'
import { Readings, type Failed } from './readings'
import { reviewSoFar, showCommitChanges } from './review-so-far'
import { commitReferences, contentsProblem, type PageSource } from './source'

function textFrom(commits: readonly CommitSummary[]): Content {
  const [first, second] = commits
  const several = commits.map(({ subject, body }) => `- ${subject}${body && `\n\n${body.replace(/^(?=.)/gm, '  ')}\n`}`)
  return { title: first?.subject ?? '', text: second ? several.join('\n').trim() : (first?.body ?? '') }
}

function notesOn(repository: Repository, patch: Patch): string[] {
  return [
    patch.status === 'draft' && 'The patch is a draft, and will still be one afterwards.',
    patch.author !== repository.profile.nid &&
      `The patch is ${repository.people.nameOf(patch.author)}’s. Your revision is added as a proposal, and theirs stays the latest.`,
  ].filter((note) => note !== false)
}

type Facts = Pick<ComposeView, 'targets' | 'contents' | 'unagreed' | 'start' | 'revision'> & {
  branch: string
  surveyed?: Surveyed
}

/** What each button sends. It names the threads too, so that none is marked as done unseen. */
function keysOf({ surveyed, revision }: Facts) {
  const threads = revision?.threads.filter(({ done }) => done).map(({ post, replies }) => [post, replies])
  const stack = revision?.stack && hashOf('stack', revision.stack.key, threads)
  return { stack, alone: surveyed && hashOf(surveyed.plan.key, threads) }
}

/** The page from which a branch, or a detached HEAD, becomes a patch or a new revision of one. */
export function newPatchSource(
  app: App,
  repository: Repository,
  subject: Extract<Subject, { type: 'new-patch' }>,
): PageSource {
  const { ui } = app
  const { patch: id, root } = subject
  const owner = id === undefined ? newPatchOwner(repository, subject.branch) : repository.refOf({ kind: 'patch', id })
  const place: Place = id === undefined ? { type: 'new' } : { type: 'revision', branch: subject.branch }
  const patch = computed(() => (id === undefined ? undefined : repository.patches.get(id)))
  const copy = computed(() => repository.copies.value.find((found) => found.root === root))
  const checkedOut = computed(() => copy.value?.head.value?.branch ?? detached)
  const target = computed(
    () =>
      (id === undefined ? app.drafts.get(owner, place)?.content.targetBranch : patch.value?.targetBranch) ??
      repository.project.value?.defaultBranch,
  )
  const base = shallowRef<string>()
  const ticks = shallowRef<ReadonlyMap<string, boolean>>(new Map())
  const [changes, edits] = [shallowRef(0), shallowRef(0)]
  const reread = () => void changes.value++
  const source = (branch = subject.branch) => {
    requireTrust(app)
    if (copy.value) return { repository, copy: copy.value, branch }
    throw new Failure('not-found', `${root} is not open in this window.`)
  }
  const wish = () => ({ target: target.value ?? '', patch: id, base: base.value })
  let sending: { facts: Facts | undefined } | undefined
  let local: Promise<Diffs> | undefined
  const diffs = () => (local ??= repository.diffs.including(source().copy.layout.commonDir))

  const readBranch = async (branch: string, targets: string[], failed: Failed): Promise<Facts> => {
    try {
      const [surveyed, both] = await Promise.all([surveyBranch(source(branch), wish()), diffs()])
      const { plan, ground } = surveyed
      const [commits, files, revision, unagreed] = await Promise.all([
        both.commits(plan),
        both.files(plan),
        patch.value && reviewSoFar(source(), both, surveyed, patch.value, failed),
        id === undefined ? unagreedBranches(source(branch), ground.joint, plan.head, wish().target) : undefined,
      ])
      return { branch, targets, surveyed, revision, unagreed, contents: { type: 'read', commits, files } }
    } catch (error) {
      const contents = contentsProblem(error)
      if (!(error instanceof NothingNew) || id !== undefined) {
        failed('branch', error)
        return { branch, targets, contents }
      }
      // A form with nothing to show follows the person to the branch that they go on to, unless that is a patch's.
      const follows = checkedOut.value !== branch && copy.value?.head.value?.patch === undefined
      if (follows && branch === subject.branch) return readBranch(checkedOut.value, targets, failed)
      return { branch, targets, contents, start: targets.includes(branch) || branch === detached ? 'branch' : 'commit' }
    }
  }
  const readings = new Readings(repository)
  const read = readings.add(
    'branch',
    () => [
      target.value,
      base.value,
      changes.value,
      copy.value,
      JSON.stringify(copy.value?.head.value),
      patch.value,
      repository.project.value,
      repository.reader.updated.value.count,
    ],
    async (_, failed): Promise<Facts | undefined> => {
      // Each step of a push changes storage. The form stays as it was when its button was pressed.
      if (sending) return sending.facts
      return (
        repository.project.value && readBranch(subject.branch, await targetBranches(repository).catch(() => []), failed)
      )
    },
  )
  const branch = computed(() => read.value?.branch ?? subject.branch)
  const onDisk = computed(() => [edits.value, changes.value, copy.value, JSON.stringify(copy.value?.head.value)])
  const leftOut = readings.add(
    'leftOut',
    () => [onDisk.value, branch.value],
    async (): Promise<LeftOut | undefined> => {
      if (checkedOut.value !== branch.value) return undefined
      const unsaved = ui.unsavedFiles(root).map((file) => relative(root, file))
      return { ...(await uncommitted(source().copy.git)), unsaved }
    },
  )
  const folding = foldBox(app, readings, {
    ...{ source, reread, patch: id ?? '' },
    shown: () => read.value?.surveyed,
    survey: () => surveyBranch(source(), wish()),
    changes: () => onDisk.value,
    isCheckedOut: () =>
      id !== undefined && app.isTrusted() && copy.value !== undefined && checkedOut.value === subject.branch,
  })
  const watch = (file: (layout: Layout) => string, onChange: () => unknown) =>
    new FileWatch(app.scheduler, () => (copy.value ? [file(copy.value.layout)] : []), onChange)
  const parts = [
    readings,
    watch(({ commonDir }) => join(commonDir, localRef(subject.branch)), reread),
    watch(
      ({ gitDir }) => join(gitDir, 'index'),
      () => edits.value++,
    ),
    ui.watchFiles((typing) => void (typing || edits.value++)),
  ]
  const threads = () =>
    read.value?.revision?.threads.map((thread) => ({ ...thread, done: ticks.value.get(thread.post) ?? thread.done })) ??
    []

  const view = (): View => {
    const problem = repository.reader.problem.value
    if (!read.value) return { type: 'notice', busy: !problem, text: problem ?? 'Reading the branch…' }
    const [{ surveyed, revision, ...facts }, keys] = [read.value, keysOf(read.value)]
    const commits = facts.contents?.type === 'read' ? facts.contents.commits : []
    const needsStack = surveyed && unpushedBase(surveyed.plan)
    const pushPlan = surveyed && { ...surveyed.plan, key: (needsStack ? keys.stack : undefined) ?? keys.alone ?? '' }
    const names = repository.people.names.value
    const common = { type: 'compose', place, ...facts, pushPlan, leftOut: leftOut.value, names } as const
    if (id === undefined) return { ...common, what: 'patch', heading: 'New patch', initial: textFrom(commits) }
    const stack = revision?.stack && { ...revision.stack, key: keys.stack ?? '' }
    return {
      ...common,
      what: 'revision',
      heading: `New revision of “${patch.value?.title ?? ''}”`,
      targets: [target.value ?? ''],
      notes: patch.value ? notesOn(repository, patch.value) : [],
      // The target makes it a draft even with no words.
      initial: { text: '', targetBranch: target.value },
      revision: revision && { ...revision, stack, threads: threads() },
      rewriting: folding.view(),
    }
  }

  const send = async (key: string | undefined): Promise<string | undefined> => {
    const [facts, keys] = [read.value, read.value && keysOf(read.value)]
    const { plan } = facts?.surveyed ?? {}
    // With a key that is not known, only a push that was cut off goes on.
    const shown = { ...wish(), key: key === keys?.alone ? plan?.key : undefined }
    if (id === undefined)
      return openPatch(app.publisher, source(branch.value), { ...shown, draftBranch: subject.branch })
    const done = threads().filter((thread) => thread.done)
    const stack = facts?.revision?.stack
    if (stack && plan && key === keys?.stack) {
      const [given, note] = [{ head: plan.head, branch: subject.branch }, app.drafts.get(owner, place)]
      const made = await pushShownStack(app, repository, source().copy, {
        patch: id,
        key: stack.key,
        given,
        note,
        done,
      })
      return made.get(id) ?? [...made.values()][0]
    }
    const made = await revisePatch(app.publisher, source(), { ...shown, patch: id, done })
    if (made === undefined) return undefined
    const now = repository.require({ kind: 'patch', id })
    const answered = done.filter((thread) => thread.patch === id).length
    const marked = answered > 0 ? `, and marked ${count(answered, 'thread')} as done` : ''
    ui.inform(`Pushed revision ${revisionNumber(now, made)}${marked}. ${await describeTurn(repository, [now])}`)
    return made
  }

  const { rid } = repository
  return {
    owner,
    view,
    readings,
    commits: () => commitReferences(read.value?.contents),
    handlers: {
      ...folding.handlers,
      chooseBase: ({ commit }) => (base.value = commit),
      createBranch: () =>
        createBranch(app, source()).catch((error: unknown) => {
          if (!failedWith(error, 'cancelled')) throw error
        }),
      allowTarget: ({ branch: name }) => allowTarget(app, repository, name).finally(reread),
      showSourceControl: () => ui.showSourceControl(),
      updateLower: ({ patch: lower }) => ui.execute('updateStack', { rid, id: lower, root }),
      showThread: ({ patch: of, post }) => ui.execute('openThread', { rid, kind: 'patch', id: of, post }),
      tickDone: ({ post, done }) => void (ticks.value = new Map(ticks.value).set(post, done)),
      readEdits: () => edits.value++,
      saveFiles: () => ui.saveFiles(root).finally(() => edits.value++),
      showCommitChanges: async ({ commit }) => {
        const plan = read.value?.surveyed?.plan
        if (plan && patch.value) await showCommitChanges(app, await diffs(), patch.value, plan, commit)
      },
    },
    send: (_, key) => {
      sending = { facts: read.value }
      return send(key).then(
        (made) => {
          sending = undefined
          return made
        },
        (error: unknown) => {
          sending = undefined
          reread()
          throw error
        },
      )
    },
    openFile: async (path) => {
      const contents = read.value?.contents
      const file = contents?.type === 'read' ? contents.files.find((found) => found.path === path) : undefined
      const side = { dir: (await diffs()).storage.dir }
      if (file) await ui.showDiff({ title: branch.value, old: side, new: side }, file)
    },
    dispose: () => {
      disposeAll(parts)
    },
  }
}
