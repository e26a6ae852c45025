import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import { dropRows } from '../../app/lists/drop-rows'
import { caveat, topicHtml } from '../../app/page/drop-topic'
import { pickTopic, topicsIn, type HeldTopic } from '../../app/tasks/drop'
import type { Feature } from '../../editor/app'
import { setContext } from '../../editor/commands'
import { Tree } from '../../editor/tree'
import { truncate, withoutIcons } from '../../model/text'
import { Drops } from '../../state/drops'
import { autorun } from '../../system/reactive'

const keyOf = ({ copy, topic }: HeldTopic) => `${copy.root} ${topic.id}`

/** The Drop view, and the pages of its topics. */
export function dropFeature(app: App): Feature {
  const drops = new Drops(app.workspace, app.scheduler)
  const panels = new Map<string, { panel: vscode.WebviewPanel; shown: string }>()
  const tree = new Tree(app.scheduler, 'drop', () => dropRows(drops))
  tree.view.message = caveat

  const draw = (held: HeldTopic) => {
    const open = panels.get(keyOf(held))
    if (!open) return
    const shown = JSON.stringify([held.topic, held.drop.branches])
    if (open.shown !== shown) open.panel.webview.html = topicHtml(held.drop, held.topic)
    open.shown = shown
  }
  const show = (held: HeldTopic) => {
    const key = keyOf(held)
    if (!panels.has(key)) {
      const title = withoutIcons(truncate(held.topic.subject, 40))
      const options = { enableFindWidget: true, localResourceRoots: [] }
      const panel = vscode.window.createWebviewPanel('radicle.dropTopic', title, vscode.ViewColumn.Active, options)
      panels.set(key, { panel, shown: '' })
      panel.onDidDispose(() => panels.delete(key))
    }
    panels.get(key)?.panel.reveal()
    draw(held)
  }

  return {
    parts: [
      tree,
      drops,
      autorun(() => {
        setContext('hasDrop', drops.byCopy.size > 0)
        for (const [copy, drop] of drops.byCopy) topicsIn(copy, drop).forEach(draw)
      }),
    ],
    commands: {
      viewDropTopic: command('open the topic', async (operand) => {
        show(await pickTopic(app, operand))
      }),
    },
  }
}
