import { shallowRef } from '@vue/reactivity'
import { changedFiles } from '../../git/changes'
import type { SeriesCommit } from '../../git/series'
import { Failure } from '../../model/failure'
import { leaveOut, newCommit, type FoldView } from '../../model/folding/fold-view'
import type { RewritingView } from '../../protocol/compose'
import type { Handlers } from '../../protocol/messages'
import { readLastRewrite, readMessages, saveMessages, type Messages } from '../../saved/rewriting'
import { hashOf } from '../../system/files'
import { coalesce } from '../../system/reactive'
import { chainOf, planFold, type FoldPlan } from '../../writing/folding/plan'
import { fold, reword, undoRewrite, type Renamed, type Rewriter } from '../../writing/folding/rewrite'
import { localRef, type Source, type Surveyed } from '../../writing/proposing/plan'
import type { App } from '../app'
import { foldViewOf } from './fold-view'
import type { Readings } from './readings'

type FoldMethod = 'showEdit' | 'placeEdit' | 'typeMessage' | 'foldEdits' | 'rewordCommit' | 'undoRewrite'

/** What the form lends to its part that rewrites the branch. */
export interface FoldHost {
  patch: string
  source: () => Source
  /** The branch as the form shows it, and as it is now. */
  shown: () => Surveyed | undefined
  survey: () => Promise<Surveyed>
  /** Changes whenever files or the checkout may have. */
  changes: () => unknown
  isCheckedOut: () => boolean
  reread: () => void
}

/** The commits that may be rewritten: the patch's, and those of the person's own patches beneath it that are up to date. */
function chainFor({ ground, series, plan, lowers }: Surveyed, patch: string) {
  const isOwn = (id: string | undefined) => ground.own.some((one) => one.id === id)
  const beneath = isOwn(patch) ? lowers.slice(0, lowers.findLastIndex(({ end }) => end === plan.base) + 1) : []
  const fixed = beneath.findLast((lower) => lower.state === 'earlier' || !isOwn(lower.patch.id))
  return chainOf(ground.joint, series, plan.head, beneath.length > 0 ? fixed?.end : plan.base)
}

/** Names a commit's message by what a fold, an Undo and a rebase all keep, so that none of them loses what was typed. */
const messageKeyOf = ({ author, message }: SeriesCommit) => hashOf(author, message)

/** The host's end of "Fold Edits into Commits", rewording and Undo. */
export function foldBox(app: App, readings: Readings, host: FoldHost) {
  const { ui } = app
  const choices = shallowRef<ReadonlyMap<string, string>>(new Map())
  const messages = shallowRef<Messages>()
  const gitDir = () => host.source().copy.layout.gitDir
  const save = coalesce(() => saveMessages(gitDir(), messages.value ?? {}))
  const read = readings.add(
    'edits',
    () => [host.shown()?.plan.key, host.changes(), host.isCheckedOut()],
    async (_, failed): Promise<{ plan?: FoldPlan; view?: FoldView; undo: string | undefined } | undefined> => {
      if (!host.isCheckedOut()) return undefined
      const [{ copy, repository }, surveyed] = [host.source(), host.shown()]
      const [last, stored] = await Promise.all([readLastRewrite(gitDir()), readMessages(gitDir())])
      messages.value ??= stored
      const head = copy.head.value?.commit
      const isPushed = repository.patches.get(host.patch)?.revisions.some((revision) => revision.head === head)
      const undo = last && last.refs[0]?.to === head && !isPushed ? last.summary : undefined
      try {
        if (!surveyed) return { undo }
        const plan = await planFold(copy, surveyed.ground.joint, await chainFor(surveyed, host.patch))
        return { undo, plan, view: await foldViewOf(surveyed, plan) }
      } catch (error) {
        failed('edits', error)
        return { undo }
      }
    },
  )

  const keyOf = (id: string) => {
    const commit = read.value?.plan?.chain.commits.find((one) => one.id === id)
    if (commit || id === newCommit) return commit ? messageKeyOf(commit) : id
    throw new Failure('moved', 'That commit is no longer on the branch.')
  }
  const keepMessage = (key: string, text: string | undefined) => {
    const others = Object.entries(messages.value ?? {}).filter(([other]) => other !== key)
    messages.value = Object.fromEntries(text === undefined ? others : [...others, [key, text]])
    return save()
  }

  /** A choice of a commit that the edit can no longer go into leaves it out. */
  const placed = (view: FoldView): FoldView => ({
    ...view,
    edits: view.edits.map((edit) => {
      const into = choices.value.get(edit.id) ?? edit.into
      const fits = into === newCommit || view.commits.slice(edit.earliest).some(({ id }) => id === into)
      return { ...edit, into: fits ? into : leaveOut }
    }),
  })

  /** `sent` is the key of the message that has become a commit's. */
  const rewriting = async (
    title: string,
    task: (rewriter: Rewriter, now: Surveyed) => Promise<{ renamed: Renamed; sent?: string | undefined }>,
  ) => {
    const { repository, copy, branch } = host.source()
    const run = async (signal: AbortSignal) => {
      const now = await host.survey()
      const followers = now.ground.branches
        .filter(
          ({ name, patch, heldBy }) => name !== branch && !heldBy && now.lowers.some((one) => one.patch.id === patch),
        )
        .map(({ name, tip }) => ({ ref: localRef(name), tip }))
      const { profile } = repository
      const committer = {
        scratch: now.ground.joint,
        radHome: profile.rad.home,
        signing: () => app.signer.unlock(profile),
      }
      return task({ ...committer, place: copy, ref: localRef(branch), followers, signal }, now)
    }
    const { renamed, sent } = await ui
      .cancellable(title, (signal) => copy.exclusively(() => run(signal)))
      .finally(host.reread)
    const now = (id: string) => renamed.get(id) ?? id
    choices.value = new Map([...choices.value].map(([edit, into]) => [edit, now(into)]))
    if (sent !== undefined) await keepMessage(sent, undefined)
  }

  const handlers: Pick<Handlers, FoldMethod> = {
    placeEdit: ({ edit, into }) => void (choices.value = new Map(choices.value).set(edit, into)),
    typeMessage: ({ commit, text }) => keepMessage(keyOf(commit), text),
    foldEdits: ({ key }) => {
      const view = read.value?.view
      const places = new Map(view?.key === key ? placed(view).edits.map(({ id, into }) => [id, into]) : [])
      return rewriting('Folding the edits', async (rewriter, now) => {
        const plan = await planFold(rewriter.place, rewriter.scratch, await chainFor(now, host.patch))
        if (plan.key !== key || view?.key !== key)
          throw new Failure('moved', 'The edits or commits have changed since they were shown. Look at them again.')
        const renamed = await fold(rewriter, plan, places, messages.value?.[newCommit] ?? '')
        return { renamed, sent: [...places.values()].includes(newCommit) ? newCommit : undefined }
      })
    },
    rewordCommit: ({ commit }) => {
      const sent = keyOf(commit)
      return rewriting('Rewording the commit', async (rewriter, now) => ({
        renamed: await reword(rewriter, await chainFor(now, host.patch), commit, messages.value?.[sent] ?? ''),
        sent,
      }))
    },
    undoRewrite: async () => {
      const { repository, copy } = host.source()
      const joint = await repository.diffs.scratchWith(copy.layout.commonDir)
      await copy.exclusively(() => undoRewrite(copy, joint, copy.head.value?.commit ?? '')).finally(host.reread)
    },
    showEdit: async ({ edit: id }) => {
      const [{ plan, view } = {}, joint] = [read.value, host.shown()?.ground.joint]
      const edit = view?.edits.find((one) => one.id === id)
      if (!plan || !edit || !joint) return
      const file = (await changedFiles(joint, plan.chain.head, plan.tree)).find(({ path }) => path === edit.path)
      const [side, first] = [{ dir: joint.dir }, edit.line]
      const lines = first === undefined ? undefined : { first, last: first }
      if (file) await ui.showDiff({ title: 'uncommitted edits', old: side, new: side }, file, lines)
    },
  }

  const view = (): RewritingView | undefined => {
    if (!read.value) return undefined
    const { plan, view: shown, undo } = read.value
    const keys = [[newCommit, newCommit], ...(plan?.chain.commits ?? []).map((one) => [one.id, messageKeyOf(one)])]
    const typed = keys.map(([id = '', key = '']) => [id, messages.value?.[key]] as const)
    return {
      fold: shown && placed(shown),
      undo,
      messages: Object.fromEntries(typed.filter(([, text]) => text !== undefined)),
    }
  }
  return { handlers, view }
}
