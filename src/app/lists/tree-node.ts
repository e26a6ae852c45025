import { ReactiveEffect } from '@vue/reactivity'
import { messageOf } from '../../model/failure'
import type { Operand } from '../commands/operand'
import { retryRow, type Item, type Row } from './row'

/** A row that cannot be drawn takes none of its siblings along. */
function drawItem(item: Item): Row {
  try {
    return 'draw' in item ? item.draw() : item
  } catch (error) {
    return retryRow('This row could not be drawn', messageOf(error), { id: item.id })
  }
}

/** A row's place in a view. The view knows rows by their nodes, so a node lasts as long as its id is listed. */
export class TreeNode {
  /** Present once the view has asked for them. */
  children: TreeNode[] | undefined
  /** Whether the view has taken the row. */
  isShown = false
  readonly path: string
  /** As `path`, but from the item of a long list that it is in, which stays the same when that moves to another group. */
  readonly key: string
  private drawn: { row: Row; signature: string } | undefined
  private readonly drawing = new ReactiveEffect(() => drawItem(this.item))

  constructor(
    public item: Item,
    readonly parent: TreeNode | undefined,
    private readonly onDirty: (node: TreeNode) => void,
  ) {
    this.path = parent ? `${parent.path}/${item.id}` : ''
    this.key = parent && !('source' in item) ? `${parent.key}/${item.id}` : item.id
    this.drawing.scheduler = () => {
      onDirty(this)
    }
  }

  get row(): Row {
    return (this.drawn ?? this.draw()).row
  }

  get operand(): Operand | undefined {
    return this.row.operand
  }

  /** Gives whether the row now looks other than the view shows it. */
  redraw(): boolean {
    return this.drawn?.signature !== this.draw().signature && this.isShown
  }

  /** Reads the rows under this one, if they are of the kind that must be read. */
  async load(): Promise<void> {
    const rows = await this.row
      .load?.()
      .catch((error: unknown) => [retryRow('This could not be read', messageOf(error))])
    if (rows) this.adopt(rows)
  }

  /** Gives whether the children, or their order, are other than before. */
  adopt(items: readonly Item[]): boolean {
    const before = this.children ?? []
    const known = new Map(before.map((node) => [node.item.id, node]))
    this.children = items.map((item) => {
      const node = known.get(item.id) ?? new TreeNode(item, this, this.onDirty)
      const same =
        known.delete(item.id) && 'source' in item && 'source' in node.item && item.source === node.item.source
      node.item = item
      if (!same) this.onDirty(node)
      return node
    })
    for (const node of known.values()) node.dispose()
    return before.length !== items.length || this.children.some((node, index) => node !== before[index])
  }

  dispose(): void {
    this.drawing.stop()
    for (const child of this.children ?? []) child.dispose()
  }

  private draw() {
    const row = this.drawing.run()
    return (this.drawn = { row, signature: JSON.stringify(row) })
  }
}
