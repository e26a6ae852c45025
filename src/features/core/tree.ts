import { shallowRef } from '@vue/reactivity'
import * as vscode from 'vscode'
import { autorun, disposeAll, type Disposable } from '../../state/reactive'
import { rowUri, themeIcon, type Badge, type Look } from './looks'
import type { Target } from './target'

/** One line of a view, as plain data. Tooltips are strings, never Markdown, since peers wrote parts of them. */
export interface Row {
  /** Unique among its siblings, and stable: selection and expansion follow it. */
  id: string
  label: string
  description?: string | undefined
  look?: Look | undefined
  /** Gives the row the icon of this kind of file. */
  file?: string
  badge?: Badge | undefined
  /** Words that menus test for. */
  flags?: readonly (string | false | undefined)[]
  spoken?: string
  checked?: boolean | undefined
  expanded?: boolean
  target?: Target
  /** Run on a click, with `target`, or with `argument` where there is one. */
  command?: string
  argument?: unknown
  tooltip?: () => string
  /** Read reactively. */
  children?: () => Row[]
  /** Read when the row is expanded, and again when anything about the row changes, such as `version`. */
  load?: () => Promise<Row[]>
  version?: unknown
}

export class Node {
  /** Present once the view has asked for them. */
  children: Node[] | undefined
  signature: string
  readonly path: string

  constructor(
    public row: Row,
    readonly parent: Node | undefined,
  ) {
    this.signature = JSON.stringify(row)
    this.path = parent ? `${parent.path}/${row.id}` : ''
  }

  get target(): Target | undefined {
    return this.row.target
  }
}

/** A view drawn from reactive state. It redraws only the rows that differ, which keeps selection and scroll. */
export class Tree implements vscode.TreeDataProvider<Node> {
  readonly view: vscode.TreeView<Node>
  readonly visible = shallowRef(false)
  private readonly changed = new vscode.EventEmitter<Node[] | undefined>()
  readonly onDidChangeTreeData = this.changed.event
  private readonly root: Node
  /** Counts the times that the view asked for a list it had not had, which must then be tracked too. */
  private readonly opened = shallowRef(0)
  private readonly parts: Disposable[]

  constructor(id: string, rows: () => Row[]) {
    this.root = new Node({ id: '', label: '', children: rows }, undefined)
    this.view = vscode.window.createTreeView(`radicle.${id}`, {
      treeDataProvider: this,
      manageCheckboxStateManually: true,
    })
    this.visible.value = this.view.visible
    this.parts = [
      this.view,
      this.changed,
      this.view.onDidChangeVisibility(({ visible }) => (this.visible.value = visible)),
      autorun(() => {
        if (this.opened.value === 0) return
        const stale = this.compare(this.root)
        if (stale.length > 0) this.changed.fire(stale.includes(this.root) ? undefined : stale)
      }),
    ]
  }

  async getChildren(node = this.root): Promise<Node[]> {
    const { load, children } = node.row
    if (load) return (node.children = adopt(node, await load()))
    if (!node.children) {
      node.children = adopt(node, children?.() ?? [])
      this.opened.value++
    }
    return node.children
  }

  getParent({ parent }: Node): Node | undefined {
    return parent === this.root ? undefined : parent
  }

  getTreeItem(node: Node): vscode.TreeItem {
    const { row } = node
    const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState
    const { Checked, Unchecked } = vscode.TreeItemCheckboxState
    const item = new vscode.TreeItem(
      row.label,
      (row.children ?? row.load) ? (row.expanded ? Expanded : Collapsed) : None,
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
      item.command = { command: `radicle.${row.command}`, title: '', arguments: [row.argument ?? row.target] }
    return item
  }

  resolveTreeItem(item: vscode.TreeItem, { row }: Node): vscode.TreeItem {
    item.tooltip = row.tooltip?.() ?? [row.label, row.description].filter(Boolean).join('\n')
    return item
  }

  /** Finds a row among those that can be listed without reading anything. */
  async find(matches: (row: Row) => boolean, node = this.root): Promise<Node | undefined> {
    const children = node.row.children ? await this.getChildren(node) : []
    let found = children.find((child) => matches(child.row))
    for (const child of children) found ??= await this.find(matches, child)
    return found
  }

  dispose(): void {
    disposeAll(this.parts)
  }

  /** Brings the nodes under `node` up to date, and gives the topmost that must be redrawn. */
  private compare(node: Node): Node[] {
    const before = node.children
    if (!before || !node.row.children) return []
    const signatures = before.map((child) => child.signature)
    const after = (node.children = adopt(node, node.row.children()))
    const stale = after.flatMap((child, index) => {
      const below = this.compare(child)
      return child.signature === signatures[index] ? below : [child]
    })
    return after.length === before.length && after.every((child, index) => child === before[index]) ? stale : [node]
  }
}

/** Keeps the node of each row that was there before, since the view knows rows by their nodes. */
function adopt(parent: Node, rows: readonly Row[]): Node[] {
  const known = new Map(parent.children?.map((node) => [node.row.id, node]))
  return rows.map((row) => {
    const node = known.get(row.id)
    if (!node) return new Node(row, parent)
    node.row = row
    node.signature = JSON.stringify(row)
    return node
  })
}

export function problemRow(label: string, reason: string, more: Partial<Row> = {}): Row {
  return {
    id: 'problem',
    label,
    description: reason,
    look: { icon: 'warning', color: 'yellow' },
    command: 'showExtensionLog',
    ...more,
  }
}
