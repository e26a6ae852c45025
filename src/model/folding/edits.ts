import { submoduleMode, type FileVersion } from '../changes/change'
import { passBack, type Hunk } from './hunks'

/** One file in two trees. It has `hunks` if it is text and its content changed. */
export interface FileChange {
  old?: FileVersion | undefined
  new?: FileVersion | undefined
  hunks?: readonly Hunk[] | undefined
}

/** The smallest part of a change that can go into a commit by itself. `path` is the file's name before the change. */
export type Edit = { path: string; change: FileChange } & (
  | { type: 'lines'; hunk: Hunk }
  /** `content` replaces what has no lines: a binary file, a link or a submodule. */
  | { type: 'add' | 'content' | 'mode' | 'rename'; to: FileVersion }
  | { type: 'delete' }
)

const kindOf = ({ mode }: FileVersion) => mode.slice(0, 2)

export function editsOf(change: FileChange): Edit[] {
  const { old: from, new: to, hunks } = change
  if (!from) return to ? [{ type: 'add', path: to.path, change, to }] : []
  const common = { path: from.path, change }
  if (!to) return [{ type: 'delete', ...common }]
  const isSameKind = kindOf(from) === kindOf(to)
  const whole = (type: 'content' | 'mode' | 'rename', applies: boolean) => (applies ? [{ type, ...common, to }] : [])
  return [
    ...whole('rename', from.path !== to.path),
    ...whole('mode', isSameKind && from.mode !== to.mode),
    ...(hunks?.map((hunk) => ({ type: 'lines', ...common, hunk }) as const) ??
      whole('content', from.blob !== to.blob || !isSameKind)),
  ]
}

/** The entry after an edit of a whole file. A mode that is an edit of its own stays as it is. */
export function withContent(entry: Omit<FileVersion, 'path'>, { change, to }: Edit & { to: FileVersion }) {
  return { blob: to.blob, mode: change.old && kindOf(change.old) === kindOf(to) ? entry.mode : to.mode }
}

/** Whether a tree cannot hold both: they are the same, or one would be a folder of the other. */
function collide(a: string, b: string): boolean {
  return a === b || a.startsWith(`${b}/`) || b.startsWith(`${a}/`)
}

const newNameOf = (edit: Edit) => (edit.type === 'add' || edit.type === 'rename' ? edit.to.path : undefined)

/** Whether `edit` takes a name that is free only after `other`, as when a folder replaces a file. */
export function needs(edit: Edit, other: Edit): boolean {
  const name = newNameOf(edit)
  const frees = other.type === 'delete' || other.type === 'rename'
  return name !== undefined && frees && other !== edit && collide(name, other.path)
}

/** Where an edit lies in one commit's tree. */
export interface Spot {
  path: string
  start: number
}

/** An edit, followed back through a series. Commits are counted from the oldest. */
export interface Traced {
  edit: Edit
  /** The newest commit that wrote what it changes, or the lines beside it. Undefined when that is unclear. */
  owner: number | undefined
  /** Where it lies in each commit that it can go into. An older one lacks something that it needs. */
  spots: Map<number, Spot>
}

/** Whether a commit's change of a file makes an edit of that file its own, and where the edit lies before it. */
function pass(edit: Edit, { start }: Spot, { old: from, new: to, hunks }: FileChange): { owns: boolean; to?: Spot } {
  if (!from || !to) return { owns: true }
  const before = { path: from.path, start }
  const isMoved = from.path !== to.path
  const unless = (blocks: boolean) => (blocks ? { owns: true } : { owns: false, to: before })
  switch (edit.type) {
    case 'lines': {
      if (!hunks && (from.blob !== to.blob || kindOf(from) !== kindOf(to))) return { owns: true }
      const passage = passBack({ ...edit.hunk, start }, hunks ?? [])
      const owns = passage.touches || isMoved
      return passage.start === undefined ? { owns } : { owns, to: { ...before, start: passage.start } }
    }
    case 'content':
      return unless(from.blob !== to.blob || kindOf(from) !== kindOf(to))
    case 'mode':
      return unless(from.mode !== to.mode)
    case 'rename':
      return unless(isMoved)
    case 'add':
    case 'delete':
      return { owns: false }
  }
}

/** `commits` holds what each commit changed, by the file's new name, or by its last if it was deleted. */
export function trace(edit: Edit, commits: readonly ReadonlyMap<string, FileChange>[]): Traced {
  const traced: Traced = { edit, owner: undefined, spots: new Map() }
  const name = newNameOf(edit)
  let spot: Spot | undefined = { path: edit.path, start: edit.type === 'lines' ? edit.hunk.start : 0 }
  for (const [index, changes] of [...commits.entries()].reverse()) {
    if (!spot) break
    traced.spots.set(index, spot)
    const change: FileChange | undefined = edit.type === 'add' ? undefined : changes.get(spot.path)
    const passed: ReturnType<typeof pass> = change ? pass(edit, spot, change) : { owns: false, to: spot }
    if (passed.owns) traced.owner ??= index
    const wasTaken = name !== undefined && [...changes.values()].some(({ old }) => old && collide(old.path, name))
    spot = wasTaken ? undefined : passed.to
  }
  // A submodule that was only not updated after a checkout looks like an edit.
  return edit.change.old?.mode === submoduleMode ? { ...traced, owner: undefined } : traced
}
