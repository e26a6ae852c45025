import { statusLook, type Cob, type CobKind, type CobOf } from '../model/cobs/cob'
import { currentRevision, findRevision, revisionNumber, type Patch, type Revision } from '../model/cobs/patch'
import { Failure } from '../model/failure'
import { objectIdIn, ridIn, shortId } from '../model/ids'
import { describeVerdicts } from '../model/review/verdicts'
import { capitalise, truncate } from '../model/text'
import { ago } from '../model/time'
import type { Repository } from '../state/repository'
import type { WorkingCopy } from '../state/working-copy'
import { thisPlatform } from '../system/platform'
import type { App } from './app'
import type { Operand } from './commands/operand'
import { requireWorkingCopy } from './tasks/working-copy'
import type { Choice } from './ui'

function isAt(copy: WorkingCopy, { root }: Operand): boolean {
  return root !== undefined && thisPlatform.samePath(copy.root, root)
}

export function repositoriesFor({ installation, workspace }: App, operand: Operand): readonly Repository[] {
  installation.requireProfile()
  if (operand.rid !== undefined) return [workspace.require(operand.rid)]
  const all = workspace.repositories.value.length > 0 ? workspace.repositories.value : workspace.all.value
  if (all.length === 0)
    throw new Failure(
      'invalid',
      'No Radicle repository is open in this window. Open a folder that holds one, or clone one.',
    )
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

export async function pickCopy(app: App, repository: Repository, operand: Operand): Promise<WorkingCopy> {
  await requireWorkingCopy(app, repository)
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

export interface AnyPicked {
  repository: Repository
  cob: Cob
}

type Fits<K extends CobKind> = (cob: CobOf<K>, repository: Repository) => boolean

/** The patch or issue whose page or diff is in front. */
function inFront({ ui, workspace }: App): AnyPicked | undefined {
  const tab = ui.tabInFront()
  const repository = tab && workspace.find(tab.rid)
  const cob = tab && (repository?.patches.get(tab.id) ?? repository?.issues.get(tab.id))
  return repository && cob && { repository, cob }
}

export function kindInFront(app: App): CobKind | undefined {
  return inFront(app)?.cob.kind
}

export async function loadCobs(repositories: readonly Repository[], kind: CobKind): Promise<void> {
  const loads = repositories.map(({ reader, patches }) =>
    kind === 'issue' ? reader.loadIssues() : patches.loaded.value ? undefined : reader.refresh(),
  )
  await Promise.all(loads.filter((load) => load !== undefined))
}

/** Those that are loaded: the checked-out ones, and then the rest by their last activity. Read reactively. */
export function cobsOf<K extends CobKind>(repositories: readonly Repository[], kind: K): Picked<K>[] {
  const isCheckedOut = ({ repository, cob }: Picked<K>) => Number(repository.checkouts.byPatch.value.has(cob.id))
  return repositories
    .flatMap((repository) => (repository.store(kind).all.value as CobOf<K>[]).map((cob) => ({ repository, cob })))
    .sort((a, b) => isCheckedOut(b) - isCheckedOut(a) || b.cob.updatedAt - a.cob.updatedAt)
}

export function cobLabel({ workspace }: App, { repository, cob }: AnyPicked): Omit<Choice<never>, 'value'> {
  const facts = [
    shortId(cob.id),
    cob.status,
    repository.people.nameOf(cob.author),
    workspace.repositories.value.length > 1 && repository.name,
  ]
  return { icon: statusLook(cob).icon, label: truncate(cob.title, 300), description: facts.filter(Boolean).join(' · ') }
}

/** Why nothing was found for the id or the link in `text`. */
function whyUnknown({ workspace }: App, kind: CobKind, text: string): Failure {
  const rid = ridIn(text)
  return new Failure(
    'invalid',
    rid !== undefined && !workspace.find(rid)
      ? `It belongs to the repository ${rid}, which is not open in this window. Paste the link into Go to ${capitalise(kind)} to open it.`
      : `No ${kind} on this device has that id. If it is new, fetch and try again.`,
  )
}

/**
 * The patch or issue that the operand names, else the one in front, else one that the user picks. The last two must
 * `fit`, and `none` is the sentence for when none does.
 */
export async function pickCob<K extends CobKind>(
  app: App,
  kind: K,
  operand: Operand,
  fits: Fits<K> = () => true,
  none = `This command cannot be used on any ${kind} here.`,
): Promise<Picked<K>> {
  const repositories = repositoriesFor(app, operand)
  const front = operand.id === undefined && !operand.asks ? (inFront(app) as Picked<K> | undefined) : undefined
  const isNamed = operand.rid !== undefined || operand.root !== undefined
  if (front?.cob.kind === kind && (!isNamed || repositories.includes(front.repository)))
    if (fits(front.cob, front.repository)) return front

  await loadCobs(repositories, kind)
  const all = cobsOf(repositories, kind)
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

  const toChoice = (value: Picked<K>): Choice<Picked<K> | string> => ({ value, ...cobLabel(app, value) })
  const offered = all.filter(({ cob, repository }) => fits(cob, repository))
  if (all.length === 0) throw new Failure('invalid', `There are no ${kind === 'patch' ? 'patches' : 'issues'} yet.`)
  if (offered.length === 0) throw new Failure('invalid', none)
  const answer = await app.ui.chooseOrType(
    `Type a title, or paste the id or link of ${kind === 'patch' ? 'a patch' : 'an issue'}`,
    offered.map(toChoice),
    (text) => {
      const id = objectIdIn(text)
      const [found, another] = id === undefined ? [] : byId(id)
      if (found) return another ? undefined : toChoice(found)
      return id?.length === 40 ? { value: text, icon: 'question', label: `No ${kind} here has this id` } : undefined
    },
  )
  if (typeof answer === 'string') throw whyUnknown(app, kind, answer)
  return answer
}

export async function pickPatch(
  app: App,
  operand: Operand,
  fits?: Fits<'patch'>,
  none?: string,
): Promise<{ repository: Repository; patch: Patch; revision: Revision }> {
  const { repository, cob: patch } = await pickCob(app, 'patch', operand, fits, none)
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
