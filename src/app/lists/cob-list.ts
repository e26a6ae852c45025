import { computed, shallowRef } from '@vue/reactivity'
import type { Cob, CobKind, CobOf } from '../../model/cobs/cob'
import { shortId } from '../../model/ids'
import { capitalise, count, truncate, withoutLinks } from '../../model/text'
import { ago } from '../../model/time'
import type { Repository } from '../../state/repository'
import type { App } from '../app'
import { askForFilter, filterProblems } from './filter-box'
import { filtered } from './filtering'
import { perRepository } from './per-repository'
import { loadingRow, retryRow, type Item, type Row } from './row'

export interface Group<T> {
  /** With none, its members stand at the top level. */
  label?: string
  members: readonly T[]
  expanded?: boolean
  /** They share out its members, and stand in their place. */
  headings?: readonly Group<T>[]
  /** Puts the members in order once they are listed, since that can take git. Read reactively. */
  sorted?: (members: readonly T[]) => readonly T[]
  /** False while git has yet to say who belongs here. Read reactively. */
  isSettled?: () => boolean
  /** A few words beside its size. */
  note?: string | undefined
  /** A sentence for its tooltip. */
  about?: string
  /** What its buttons need. */
  row?: Pick<Row, 'flags' | 'operand' | 'members'>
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

/** One folded row for what storage holds and rad leaves out, if there is any. */
function unlistedRows(repository: Repository, kind: CobKind): Row[] {
  const { missing } = repository.store(kind)
  if (missing.size === 0) return []
  const operand = { rid: repository.rid, kind }
  const children = () =>
    paged([...missing], ([id, { title, author }]) => ({
      id,
      label: title === undefined ? `${capitalise(kind)} ${shortId(id)}` : truncate(title, 300),
      description: author && repository.people.nameOf(author),
      look: { icon: 'eye-closed', color: 'gray' },
      flags: ['unlisted'],
      operand: { ...operand, id },
    }))
  return [
    {
      id: 'unlisted',
      label: 'Not Listed by Radicle',
      description: `${missing.size}`,
      flags: ['unlisted'],
      operand,
      tooltip: () =>
        'These are on this device, but rad does not list them. They were deleted in a terminal, or rad’s cache lost them.',
      children,
    },
  ]
}

export interface ListKind<K extends CobKind> {
  kind: K
  /** The view's id, and the word for several. */
  plural: 'patches' | 'issues'
  /** Read reactively. */
  groups(repository: Repository, cobs: readonly CobOf<K>[]): Group<CobOf<K>>[]
  /** Rows for what could not be worked out about all of them. Read reactively. */
  problems?(repository: Repository): Row[]
  /** What is true of every row, and so is said once. Read reactively. */
  notice?(): string
  row(repository: Repository, cob: CobOf<K>, hasDraft: boolean): Row
}

/** The patches or the issues: a filtered list, with groups for what is finished. All of it is read reactively. */
export class CobList<K extends CobKind> {
  readonly query = shallowRef('')
  /** As text, so that typing in a draft changes nothing here. */
  private readonly draftedText = computed(() =>
    this.app.drafts.all.value
      .map(({ owner }) => owner.id)
      .sort()
      .join(' '),
  )
  private readonly drafted = computed(() => new Set(this.draftedText.value.split(' ')))

  constructor(
    private readonly app: App,
    readonly list: ListKind<K>,
  ) {}

  /** What stands beside the view's title. */
  summary(): string {
    const { repositories, now } = this.app.workspace
    const loaded = repositories.value.filter((repository) => repository.store(this.list.kind).loaded.value)
    if (loaded.length === 0) return ''
    const total = count(loaded.flatMap((repository) => this.all(repository)).length, this.list.kind, this.list.plural)
    const shown = this.query.value && `${loaded.flatMap((repository) => this.shown(repository)).length} of `
    return `${shown}${total} · updated ${ago(Math.max(...loaded.map(({ reader }) => reader.updated.value.at)), now.value)}`
  }

  rows(): Item[] {
    return perRepository(this.app, (repository) => this.rowsOf(repository))
  }

  /** What stands above the rows. */
  message(): string {
    const query = this.query.value
    const lines = [query && `Filter: ${query}.`, ...filterProblems(query, this.list.kind), this.list.notice?.()]
    // A peer's label or name can be in it, and the view would draw a link.
    return withoutLinks(lines.filter(Boolean).join('\n'))
  }

  async askForFilter(): Promise<void> {
    this.query.value = await askForFilter(this.app, this.list.kind, this.query.value)
  }

  private all(repository: Repository): readonly CobOf<K>[] {
    return repository.store(this.list.kind).all.value as CobOf<K>[]
  }

  private shown(repository: Repository): readonly CobOf<K>[] {
    return filtered(this.app, repository, this.all(repository), this.query.value)
  }

  private rowsOf(repository: Repository): Item[] {
    const { kind, plural } = this.list
    const store = repository.store(kind)

    const toRow = (cob: CobOf<K>): Item => ({
      id: cob.id,
      source: cob,
      draw: () => this.list.row(repository, cob, this.drafted.value.has(cob.id)),
    })
    const shown = this.shown(repository)
    // A node still takes in some new posts of a peer whom it blocks.
    const isUnwanted = ({ status, author }: Cob) =>
      ['open', 'draft'].includes(status) && repository.people.isBlocked(author)
    const groups: Group<CobOf<K>>[] = [
      ...this.list.groups(
        repository,
        shown.filter((cob) => !isUnwanted(cob)),
      ),
      { label: 'From Blocked Peers', members: shown.filter(isUnwanted) },
    ]
    const groupRow = (group: Group<CobOf<K>>): Row[] => {
      const { label, members, expanded = false, headings, sorted, isSettled, note, about } = group
      if (label === undefined || members.length === 0) return []
      // Under a filter it is another row, so that it can start out expanded.
      const opened = !expanded && this.query.value !== '' && members.length <= 50
      // While patches still arrive or change groups, any number would be wrong.
      const size = store.loaded.value && (isSettled?.() ?? true) ? members.length : undefined
      const title = size === undefined ? label : `${label}: ${count(size, kind, plural)}`
      const row: Row = {
        ...group.row,
        id: `${label}${opened ? ' filtered' : ''}`,
        label,
        description: store.loaded.value ? [size ?? 'checking…', note].filter(Boolean).join(' · ') : undefined,
        tooltip: () => [title, about].filter(Boolean).join('\n'),
        expanded: expanded || opened,
        children: () => headings?.flatMap(groupRow) ?? paged(sorted?.(members) ?? members, toRow),
      }
      return [row]
    }
    const problem = repository.reader.problem.value ?? store.problem.value
    const rows: Item[] = [
      ...(problem === undefined
        ? []
        : [retryRow(`Could not read ${plural}`, problem, { flags: ['missing'], operand: { rid: repository.rid } })]),
      ...(this.list.problems?.(repository) ?? []),
      ...groups.flatMap(({ label, members }) => (label === undefined ? paged(members, toRow) : [])),
      ...[...store.unreadable.value].map(([id, reason]) =>
        retryRow(`${capitalise(kind)} ${shortId(id)} could not be read`, reason, { id }),
      ),
      ...groups.flatMap(groupRow),
      ...unlistedRows(repository, kind),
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
