import { setImmediate as later } from 'node:timers'
import { setImmediate } from 'node:timers/promises'
import { computed, shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { Item } from '../app/lists/row'
import { TreeNode } from '../app/lists/tree-node'
import { pace } from '../system/pace'
import { autorun, coalesce, disposeAll, onChange, type Disposable } from '../system/reactive'
import type { Scheduler } from '../system/scheduler'
import { rowUri, themeIcon } from './looks'

/** The editor shows a change at once only after 200 ms without one, so a steady stream would never be shown. */
const gapMs = 210
/** With more changed rows than this, it is quicker to have the whole view redrawn. */
const mostRowsApart = 50
const handsOffMs = 2500
const patienceMs = { firstRows: 1000, all: 3000 }

/** For a list that takes a while to read. Each is read reactively. */
export interface LongList {
  /** The first drawing waits a moment for this, since a placeholder would hold up the rows that replace it. */
  hasRows(): boolean
  /** The second waits for this, since each drawing in between would hold up the last. */
  isWhole(): boolean
  /** What stands above the rows. To the editor it is a change like any other, so it follows them. */
  message(): string
}

/** A view drawn from reactive state. It redraws only the rows that differ, which keeps selection and scroll. */
export class Tree implements vscode.TreeDataProvider<TreeNode> {
  readonly view: vscode.TreeView<TreeNode>
  readonly visible = shallowRef(false)
  /** Whether a row was pointed at or selected a moment ago, which is all that the editor tells of the pointer. */
  readonly isTouched = shallowRef(false)
  private readonly changed = new vscode.EventEmitter<TreeNode[] | undefined>()
  readonly onDidChangeTreeData = this.changed.event
  private readonly root: TreeNode
  /** Counts the times that the view asked for a list it had not had, which must then be tracked too. */
  private readonly opened = shallowRef(0)
  /** Nodes that may look different, and those that are known to. */
  private readonly dirty = new Set<TreeNode>()
  private readonly stale = new Set<TreeNode>()
  /** What the user has expanded or folded, by key. The view forgets that for a row that moves. */
  private readonly expanded = new Map<string, boolean>()
  private readonly parts: Disposable[]
  private toldAt = 0
  private handsOff: Disposable | undefined
  /**
   * The view was told to list everything, and has yet to ask. It must not be told again meanwhile: while it lists, a
   * click on a row's button reaches the command without the row.
   */
  private awaitsListing = false

  private readonly tellView = coalesce(async () => {
    const { list } = this
    if (list && !list.isWhole()) await this.scheduler.until(() => list.isWhole(), patienceMs.all)
    const wait = this.toldAt + gapMs - Date.now()
    await (wait > 0 ? this.scheduler.sleep(wait) : setImmediate())
    const pause = pace()
    for (const node of this.dirty) {
      this.dirty.delete(node)
      if (node.redraw()) this.stale.add(node)
      await pause()
    }
    const message = list?.message()
    const isReworded = message !== undefined && message !== (this.view.message ?? '')
    if (this.stale.size === 0 && !isReworded) return
    const whole = this.stale.has(this.root) || this.stale.size > mostRowsApart
    if (this.stale.size > 0 && !this.awaitsListing) this.changed.fire(whole ? undefined : [...this.stale])
    if (isReworded) this.view.message = message
    this.awaitsListing ||= whole
    this.stale.clear()
    this.toldAt = Date.now()
  })

  constructor(
    private readonly scheduler: Scheduler,
    id: string,
    rows: () => Item[],
    private readonly list?: LongList,
  ) {
    const items = computed(rows)
    this.root = new TreeNode({ id: '', label: '', children: () => items.value }, undefined, (node) => {
      if (this.dirty.add(node).size === 1) void this.tellView()
    })
    this.view = vscode.window.createTreeView(`radicle.${id}`, {
      treeDataProvider: this,
      manageCheckboxStateManually: true,
      canSelectMany: list !== undefined,
    })
    this.visible.value = this.view.visible
    this.parts = [
      this.view,
      this.changed,
      this.root,
      this.view.onDidChangeSelection(() => {
        this.touch()
      }),
      this.view.onDidExpandElement(({ element }) => this.expanded.set(element.key, true)),
      this.view.onDidCollapseElement(({ element }) => this.expanded.set(element.key, false)),
      this.view.onDidChangeVisibility(({ visible }) => (this.visible.value = visible)),
      // Not in the turn in which thousands of patches are sorted.
      autorun(() => {
        if (this.opened.value > 0) this.relist(this.root)
      }, later),
      ...(list
        ? [
            onChange(
              () => list.message(),
              () => void this.tellView(),
              later,
            ),
          ]
        : []),
    ]
  }

  async getChildren(node = this.root): Promise<TreeNode[]> {
    if (!this.root.children) await this.scheduler.until(() => this.list?.hasRows() ?? true, patienceMs.firstRows)
    if (node.row.load) await node.load()
    const pause = pace()
    for (const child of this.listed(node)) {
      if (this.dirty.delete(child)) child.redraw()
      await pause()
    }
    if (node === this.root && this.awaitsListing) {
      this.awaitsListing = false
      this.stale.clear()
    }
    // The view asks for an open group's rows a round trip later, which is time enough to draw them.
    this.listOpenGroups(node)
    return this.listed(node)
  }

  getParent({ parent }: TreeNode): TreeNode | undefined {
    return parent === this.root ? undefined : parent
  }

  getTreeItem(node: TreeNode): vscode.TreeItem {
    node.isShown = true
    const { row } = node
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState
    const { Checked, Unchecked } = vscode.TreeItemCheckboxState
    const item = new vscode.TreeItem(
      row.label,
      (row.children ?? row.load) ? (this.isOpen(node) ? Expanded : Collapsed) : None,
    )
    item.id = node.path
    item.description = row.description ?? ''
    item.contextValue = `;${row.flags?.filter(Boolean).join(';') ?? ''};`
    item.accessibilityInformation = { label: row.spoken ?? [row.label, row.description].filter(Boolean).join(', ') }
    if (row.look) item.iconPath = themeIcon(row.look)
    if (row.file !== undefined || row.badge) item.resourceUri = rowUri(row.file ?? '', row.badge)
    if (row.checked !== undefined)
      item.checkboxState = {
        state: row.checked ? Checked : Unchecked,
        tooltip: row.checked ? 'Viewed' : 'Mark as Viewed',
      }
    if (row.command !== undefined)
      item.command = { command: `radicle.${row.command}`, title: '', arguments: [row.argument ?? row.operand] }
    return item
  }

  resolveTreeItem(item: vscode.TreeItem, { row }: TreeNode): vscode.TreeItem {
    this.touch()
    item.tooltip = row.tooltip?.() ?? [row.label, row.description].filter(Boolean).join('\n')
    return item
  }

  /** Finds a row among those that can be listed without reading anything. */
  find(id: string, node = this.root): TreeNode | undefined {
    const children = 'children' in node.item ? this.listed(node) : []
    let found = children.find((child) => child.item.id === id)
    for (const child of children) found ??= this.find(id, child)
    return found
  }

  dispose(): void {
    this.handsOff?.dispose()
    disposeAll(this.parts)
  }

  private touch(): void {
    this.isTouched.value = true
    this.handsOff?.dispose()
    this.handsOff = this.scheduler.after(handsOffMs, () => (this.isTouched.value = false))
  }

  private isOpen({ key, row }: TreeNode): boolean {
    return this.expanded.get(key) ?? row.expanded ?? false
  }

  private listed(node: TreeNode): TreeNode[] {
    if (!node.children) {
      node.adopt(node.row.children?.() ?? [])
      this.opened.value++
    }
    return node.children ?? []
  }

  private listOpenGroups(node: TreeNode): void {
    for (const child of this.listed(node))
      if ('children' in child.item && this.isOpen(child)) this.listOpenGroups(child)
  }

  private relist(node: TreeNode): void {
    if (!node.children || !('children' in node.item)) return
    if (node.adopt(node.item.children())) {
      this.stale.add(node)
      void this.tellView()
    }
    for (const child of node.children) this.relist(child)
  }
}
