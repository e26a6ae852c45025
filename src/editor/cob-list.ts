import { computed, shallowRef } from '@vue/reactivity'
import type { App } from '../app/app'
import { loadingRow, problemRow, type Item, type Row } from '../app/lists/row'
import type { Choice } from '../app/ui'
import type { Cob, CobKind, CobOf } from '../model/cobs/cob'
import { matches, parseFilter, type StandingTerm } from '../model/cobs/filter'
import { shortId } from '../model/ids'
import { capitalise, count } from '../model/text'
import { ago } from '../model/time'
import type { Repository } from '../state/repository'
import { autorun, disposeAll, type Disposable } from '../system/reactive'
import { chooseOrType } from './ask'
import { setContext } from './commands'
import { Tree } from './tree'

export interface Group<T> {
  /** With none, its members stand at the top level. */
  label?: string
  members: readonly T[]
  expanded?: boolean
}

/** The editor encodes a list in one piece, which blocks every extension. */
const pageSize = 100

/** The first page's rows, then a folded row for each further page. */
function paged<T>(members: readonly T[], toRow: (member: T) => Item): Item[] {
  const rows = members.slice(0, pageSize).map(toRow)
  for (let at = pageSize; at < members.length; at += pageSize) {
    const label = `${at + 1}–${Math.min(at + pageSize, members.length)}`
    rows.push({
      id: `from ${at}`,
      label,
      look: { icon: 'ellipsis' },
      children: () => members.slice(at, at + pageSize).map(toRow),
    })
  }
  return rows
}

export interface ListKind<K extends CobKind> {
  kind: K
  /** The view's id, and the word for several. */
  plural: 'patches' | 'issues'
  statuses: readonly string[]
  /** Terms that the filter offers beside the usual ones. */
  terms?: readonly string[]
  /** Read reactively. */
  groups(repository: Repository, cobs: readonly CobOf<K>[]): Group<CobOf<K>>[]
  /** What is true of every row, and so is said once. Read reactively. */
  notice?(): string
  row(repository: Repository, cob: CobOf<K>, hasDraft: boolean): Row
}

/** The Patches view or the Issues view: a filtered list, with groups for what is finished. */
export class CobList<K extends CobKind> {
  readonly query = shallowRef('')
  readonly tree: Tree
  /** As text, so that typing in a draft changes nothing here. */
  private readonly drafted = computed(() =>
    this.app.drafts.all.value
      .map(({ owner }) => owner.id)
      .sort()
      .join(' '),
  )
  private readonly parts: Disposable[]

  constructor(
    private readonly app: App,
    private readonly list: ListKind<K>,
  ) {
    this.tree = new Tree(
      app.scheduler,
      list.plural,
      () => this.rows(),
      () => app.workspace.hasRows(list.kind),
      () => app.workspace.isDrawn.value,
    )
    this.parts = [
      this.tree,
      // Each of these has the window lay out the view's title again, even for the same value.
      autorun(() => {
        const summary = this.summary()
        if (summary !== (this.tree.view.description ?? '')) this.tree.view.description = summary
      }),
      autorun(() => {
        const isFiltered = this.query.value !== ''
        if (isFiltered || app.workspace.isDrawn.value) setContext(`${list.plural}Filtered`, isFiltered)
      }),
      autorun(() => {
        const query = this.query.value
        const message = [query && `Filter: ${query}`, list.notice?.()].filter(Boolean).join('\n')
        // Even the same message counts as a change of the view, after which the editor holds rows back for 200 ms.
        if (message !== (this.tree.view.message ?? '')) this.tree.view.message = message
      }),
    ]
  }

  /** Each choice adds a term to the filter, or takes it out again; anything typed becomes the whole filter. */
  async askForFilter(): Promise<void> {
    const current = this.query.value.split(/\s+/).filter(Boolean)
    const repositories = this.app.workspace.repositories.value
    const terms = new Set([
      ...current,
      ...(this.list.terms ?? []),
      ...this.list.statuses.map((status) => `is:${status}`),
      'author:me',
      'assignee:me',
      ...repositories.flatMap((repository) => {
        const cobs = this.all(repository) as readonly Cob[]
        const authors = [...new Set(cobs.map((cob) => cob.author))].map(
          (nid) => repository.people.names.value[nid]?.split(' ')[0] ?? nid,
        )
        return [
          ...authors.map((name) => `author:${name}`),
          ...cobs.flatMap((cob) => cob.labels.map((label) => `label:${label}`)),
        ]
      }),
    ])
    const choices = [...terms].map((term): Choice<string> => {
      const on = current.includes(term)
      const value = (on ? current.filter((other) => other !== term) : [...current, term]).join(' ')
      return {
        value,
        label: term,
        icon: on ? 'check' : 'blank',
        description: on ? 'in the filter; choose to remove' : undefined,
      }
    })
    this.query.value = await chooseOrType('Type words and terms, or choose a term', choices, (text) =>
      text.trim() === ''
        ? undefined
        : { value: text.trim(), icon: 'filter', label: text.trim(), description: 'use as the filter' },
    )
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  private all(repository: Repository): readonly CobOf<K>[] {
    return repository.store(this.list.kind).all.value as CobOf<K>[]
  }

  private shown(repository: Repository): readonly CobOf<K>[] {
    if (this.query.value === '') return this.all(repository)
    const filter = parseFilter(this.query.value)
    const context = {
      me: repository.profile.nid,
      nameOf: (nid: string) => repository.people.nameOf(nid),
      ciOf: (patch: CobOf<'patch'>) => repository.ci.ofPatch(patch).state,
      holds: (term: StandingTerm, patch: CobOf<'patch'>) => {
        const { turns, mergeFacts } = repository
        mergeFacts.track()
        if (term === 'is:conflicting') return mergeFacts.conflicts(patch) === true
        return term === 'is:ready' ? turns.isReady(patch) : turns.isMine(patch)
      },
    }
    return this.all(repository).filter((cob) => matches(filter, cob, context))
  }

  private summary(): string {
    const { repositories, now } = this.app.workspace
    const loaded = repositories.value.filter((repository) => repository.store(this.list.kind).loaded.value)
    if (loaded.length === 0) return ''
    const total = count(loaded.flatMap((repository) => this.all(repository)).length, this.list.kind, this.list.plural)
    const shown = this.query.value && `${loaded.flatMap((repository) => this.shown(repository)).length} of `
    return `${shown}${total} · updated ${ago(Math.max(...loaded.map(({ reader }) => reader.updated.value.at)), now.value)}`
  }

  private rows(): Item[] {
    return perRepository(this.app, (repository) => this.rowsOf(repository))
  }

  private rowsOf(repository: Repository): Item[] {
    const { kind, plural } = this.list
    const store = repository.store(kind)

    const toRow = (cob: CobOf<K>): Item => ({
      id: cob.id,
      source: cob,
      draw: () => this.list.row(repository, cob, this.drafted.value.split(' ').includes(cob.id)),
    })
    const groups = this.list.groups(repository, this.shown(repository))
    const problem = repository.reader.problem.value ?? store.problem.value
    const rows: Item[] = [
      ...(problem === undefined
        ? []
        : [problemRow(`Could not read ${plural}`, problem, { flags: ['missing'], operand: { rid: repository.rid } })]),
      ...groups.flatMap(({ label, members }) => (label === undefined ? paged(members, toRow) : [])),
      ...[...store.unreadable.value].map(([id, reason]) =>
        problemRow(`${capitalise(kind)} ${shortId(id)} could not be read`, reason, { id }),
      ),
      ...groups.flatMap(({ label, members, expanded = false }) => {
        if (label === undefined || members.length === 0) return []
        // Under a filter it is another row, so that it can start out expanded.
        const opened = !expanded && this.query.value !== '' && members.length <= 50
        // While patches still arrive, any number would be too low.
        const size = store.loaded.value ? members.length : undefined
        const row = { id: `${label}${opened ? ' filtered' : ''}`, label, description: size?.toString() }
        const tooltip = () => (size === undefined ? label : `${label}: ${count(size, kind, plural)}`)
        return { ...row, tooltip, expanded: expanded || opened, children: () => paged(members, toRow) }
      }),
    ]
    if (rows.length > 0) return rows
    if (!store.loaded.value) return [loadingRow(plural)]
    if (this.query.value) return [{ id: 'empty', label: `No ${kind} matches the filter.` }]
    return [
      {
        id: 'empty',
        label: `No ${plural} yet`,
        description: 'Click to open one',
        command: kind === 'patch' ? 'createPatch' : 'createIssue',
        operand: { rid: repository.rid },
      },
    ]
  }
}

/** The rows of the only repository, or one node for each of several. */
export function perRepository(app: App, rowsOf: (repository: Repository) => Item[]): Item[] {
  const repositories = app.workspace.repositories.value
  if (repositories.length <= 1) return repositories.flatMap(rowsOf)
  return repositories.map((repository) => ({
    id: repository.rid,
    label: repository.name,
    look: { icon: 'repo' },
    expanded: true,
    flags: ['repository'],
    operand: { rid: repository.rid },
    tooltip: () => repository.rid,
    children: () => rowsOf(repository),
  }))
}
