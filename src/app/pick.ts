import { statusLook, type Cob, type CobKind, type CobOf } from '../model/cobs/cob'
import { currentRevision, findRevision, revisionNumber, type Patch, type Revision } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import { objectIdIn, ridIn, shortId } from '../model/ids'
import { describeVerdicts } from '../model/review/verdicts'
import { truncate } from '../model/text'
import { ago } from '../model/time'
import type { Repository } from '../state/repository'
import type { WorkingCopy } from '../state/working-copy'
import { thisPlatform } from '../system/platform'
import type { App } from './app'
import type { Operand } from './commands/operand'
import type { Choice } from './ui'

function isAt(copy: WorkingCopy, { root }: Operand): boolean {
  return root !== undefined && thisPlatform.samePath(copy.root, root)
}

function repositoriesFor({ installation, workspace }: App, operand: Operand): readonly Repository[] {
  installation.requireProfile()
  if (operand.rid !== undefined) return [workspace.require(operand.rid)]
  const all = workspace.repositories.value
  if (all.length === 0) throw new Failure('invalid', 'No Radicle repository is open in this window.')
  const rooted = all.filter((repository) => repository.copies.value.some((copy) => isAt(copy, operand)))
  return rooted.length > 0 ? rooted : all
}

async function theOne<T>({ ui }: App, placeholder: string, choices: readonly Choice<T>[]): Promise<T> {
  const [only, another] = choices
  return only && !another ? only.value : ui.choose(placeholder, choices)
}

export function pickRepository(app: App, operand: Operand): Promise<Repository> {
  const choices = repositoriesFor(app, operand).map((value) => ({
    value,
    icon: 'repo',
    label: value.name,
    description: value.rid,
  }))
  return theOne(app, 'Which repository?', choices)
}

export function pickCopy(app: App, repository: Repository, operand: Operand): Promise<WorkingCopy> {
  const all = repository.copies.value
  const named = all.filter((copy) => isAt(copy, operand))
  const choices = (named.length > 0 ? named : all).map((value) => ({
    value,
    icon: 'folder',
    label: value.root,
    description: value.head.value?.branch,
  }))
  return theOne(app, 'In which working copy?', choices)
}

export interface Picked<K extends CobKind> {
  repository: Repository
  cob: CobOf<K>
}

type Fits<K extends CobKind> = (cob: CobOf<K>, repository: Repository) => boolean

/** The patch or issue that the operand names, else one that the user picks from those that `fit`. */
export function pickCob<K extends CobKind>(app: App, kind: K, operand: Operand, fits?: Fits<K>): Promise<Picked<K>> {
  return pickCobOr<K, never>(app, kind, operand, () => undefined, fits)
}

/** As `pickCob`, but `other` is asked first what a typed text stands for. */
export async function pickCobOr<K extends CobKind, T extends object>(
  app: App,
  kind: K,
  operand: Operand,
  other: (text: string) => Choice<T> | undefined,
  fits: Fits<K> = () => true,
): Promise<Picked<K> | T> {
  const repositories = repositoriesFor(app, operand)
  const loads = repositories.map((repository) =>
    kind === 'issue'
      ? repository.reader.loadIssues()
      : repository.patches.loaded.value
        ? undefined
        : repository.reader.refresh(),
  )
  await Promise.all(loads.filter((load) => load !== undefined))
  const all = repositories.flatMap((repository) =>
    (repository.store(kind).all.value as CobOf<K>[]).map((cob) => ({ repository, cob })),
  )
  const byId = (id: string) => all.filter(({ cob }) => cob.id.startsWith(id))
  if (operand.id !== undefined) {
    const [found, another] = byId(operand.id)
    if (found && !another) return found
    const reason = repositories
      .map((repository) => repository.store(kind).unreadable.value.get(operand.id ?? ''))
      .find(Boolean)
    throw new Failure(
      'not-found',
      reason ?? `${another ? 'More than one' : 'No'} ${kind} here has the id ${truncate(operand.id, 40)}.`,
    )
  }

  const toChoice = (value: Picked<K>): Choice<Picked<K> | T | string> => {
    const { repository } = value
    const cob: Cob = value.cob
    const facts = [
      shortId(cob.id),
      cob.status,
      repository.people.nameOf(cob.author),
      repositories.length > 1 && repository.name,
    ]
    return { value, icon: statusLook(cob).icon, label: cob.title, description: facts.filter(Boolean).join(' · ') }
  }
  const inFront = app.ui.tabInFront()?.id
  const isHere = ({ repository, cob }: Picked<K>) =>
    cob.id === inFront ? 2 : Number(repository.checkouts.byPatch.value.has(cob.id))
  const offered = all.filter(({ cob, repository }) => fits(cob, repository)).sort((a, b) => isHere(b) - isHere(a))
  if (offered.length === 0) throw new Failure('invalid', `There is no ${kind} to which that applies.`)
  const answer = await app.ui.chooseOrType(
    `Type a title, or paste the id or link of ${kind === 'patch' ? 'a patch' : 'an issue'}`,
    offered.map(toChoice),
    (text) => {
      const meant = other(text)
      if (meant) return meant
      const id = objectIdIn(text)
      const [found, another] = id === undefined ? [] : byId(id)
      if (found) return another ? undefined : toChoice(found)
      return id?.length === 40 ? { value: text, icon: 'question', label: `No ${kind} here has this id` } : undefined
    },
  )
  if (typeof answer !== 'string') return answer
  const rid = ridIn(answer)
  const elsewhere = rid !== undefined && !app.workspace.find(rid)
  throw new Failure(
    'invalid',
    elsewhere
      ? `It belongs to ${rid}, which is not open here. Clone that first.`
      : 'It has not reached this device. Fetch, then try again.',
  )
}

export async function pickPatch(
  app: App,
  operand: Operand,
  fits?: (patch: Patch, repository: Repository) => boolean,
): Promise<{ repository: Repository; patch: Patch; revision: Revision }> {
  const { repository, cob: patch } = await pickCob(app, 'patch', operand, fits)
  return { repository, patch, revision: findRevision(patch, operand.revision) ?? currentRevision(patch) }
}

export function chooseRevision(
  app: App,
  repository: Repository,
  patch: Patch,
  placeholder: string,
  revisions: readonly Revision[] = patch.revisions,
): Promise<Revision> {
  const choices = [...revisions].reverse().map((value) => ({
    value,
    label: `Revision ${revisionNumber(patch, value.id)}`,
    description: [
      shortId(value.id),
      repository.people.nameOf(value.author),
      ago(value.at, Date.now()),
      ...describeVerdicts(patch, value, repository.project.value?.delegates ?? []),
    ].join(' · '),
    detail: value.id === patch.id ? undefined : truncate(value.body, 100),
  }))
  return theOne(app, placeholder, choices)
}
