import { readFile } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { shallowReactive } from '@vue/reactivity'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import { fileRow } from '../../app/lists/file-rows'
import { problemRow, type Row } from '../../app/lists/row'
import { logRef } from '../../drop/log-ref'
import type { Drop, Topic } from '../../drop/read-drop.lazy'
import type { Feature } from '../../editor/app'
import { choose } from '../../editor/ask'
import { setContext } from '../../editor/commands'
import { openDiff } from '../../editor/diffs/open'
import { Tree } from '../../editor/tree'
import { changedFiles } from '../../git/changes'
import { emptyTree } from '../../git/history'
import { Failure, messageOf } from '../../model/failure'
import { shortId } from '../../model/ids'
import { count, truncate, withoutIcons } from '../../model/text'
import type { WorkingCopy } from '../../state/working-copy'
import { FileWatch } from '../../system/file-watch'
import { autorun, coalesce, onChange } from '../../system/reactive'
import { caveat, topicHtml } from './topic-page'

const reading = () => import('../../drop/read-drop.lazy')

/** Asked of the files, so that a repository without a drop costs no process. */
async function mayHoldDrop(commonDir: string): Promise<boolean> {
  const read = (name: string) => readFile(join(commonDir, name), 'latin1').catch(() => '')
  return (
    (await read(logRef)) !== '' ||
    (await read('packed-refs')).includes(` ${logRef}\n`) ||
    (await read('reftable/tables.list')) !== ''
  )
}

async function changesOf({ git }: WorkingCopy, drop: Drop, topic: Topic) {
  const span = await (await reading()).spanOfTopic(git, drop, topic)
  return span ? changedFiles(git, span.base ?? emptyTree, span.head) : []
}

/** The Drop view. It needs only git, and nothing outside this folder depends on it. */
export function dropFeature({ workspace, scheduler }: App): Feature {
  const drops = shallowReactive(new Map<WorkingCopy, Drop | { problem: string }>())
  const panels = new Map<string, { panel: vscode.WebviewPanel; shown: string }>()
  const copies = () => workspace.copies.value ?? []
  const reread = coalesce(async () => {
    for (const copy of drops.keys()) if (!copies().includes(copy)) drops.delete(copy)
    for (const copy of copies()) {
      const drop =
        (await mayHoldDrop(copy.layout.commonDir)) &&
        (await (await reading()).readDrop(copy.git).catch((error: unknown) => ({ problem: messageOf(error) })))
      if (drop) drops.set(copy, drop)
      else drops.delete(copy)
    }
  })
  const watched = [logRef, 'refs/it/topics', 'refs/it/branches', 'packed-refs']
  const watch = new FileWatch(
    scheduler,
    () => copies().flatMap(({ layout }) => watched.map((name) => join(layout.commonDir, name))),
    reread,
    { pollMs: 5000, watchAll: true },
  )

  const topics = () =>
    [...drops].flatMap(([copy, drop]) => ('problem' in drop ? [] : drop.topics.map((topic) => ({ copy, drop, topic }))))
  const pickTopic = async ({ root, id }: Operand) => {
    if (topics().length === 0) throw new Failure('invalid', 'No open repository holds a topic of a drop.')
    const named = topics().find(({ copy, topic }) => copy.root === root && topic.id === id)
    return (
      named ??
      choose(
        'Which topic?',
        topics().map((value) => ({ value, label: value.topic.subject })),
      )
    )
  }
  const rowsOf = (copy: WorkingCopy, drop: Drop | { problem: string }): Row[] => {
    if ('problem' in drop) return [problemRow('The drop could not be read', drop.problem)]
    const rows = drop.topics.map((topic): Row => {
      const operand = { root: copy.root, id: topic.id }
      const load = async () => {
        const files = await changesOf(copy, drop, topic)
        return files.length === 0
          ? [{ id: 'none', label: 'No file is changed.' }]
          : files.map((file) => ({
              ...fileRow(file),
              command: 'openDropFile' as const,
              operand: { ...operand, path: file.path },
            }))
      }
      return {
        id: topic.id,
        label: truncate(topic.subject, 300),
        description: count(topic.notes.length, 'note'),
        look: { icon: topic.subject === 'Merges' ? 'git-merge' : 'comment-discussion' },
        flags: ['topic'],
        operand,
        load: () => load().catch((error: unknown) => [problemRow('The changes could not be read', messageOf(error))]),
      }
    })
    return rows.length > 0 ? rows : [{ id: 'empty', label: 'The drop has no topic yet.' }]
  }
  const tree = new Tree(scheduler, 'drop', () =>
    [...drops].flatMap(([copy, drop]) =>
      drops.size === 1
        ? rowsOf(copy, drop)
        : { id: copy.root, label: basename(copy.root), expanded: true, children: () => rowsOf(copy, drop) },
    ),
  )
  tree.view.message = caveat

  const drawPages = () => {
    for (const { copy, drop, topic } of topics()) {
      const open = panels.get(`${copy.root} ${topic.id}`)
      const shown = JSON.stringify([topic, drop.branches])
      if (!open || open.shown === shown) continue
      open.shown = shown
      open.panel.webview.html = topicHtml(drop, topic)
    }
  }

  return {
    parts: [
      tree,
      watch,
      autorun(drawPages),
      onChange(
        () => workspace.copies.value,
        () => void watch.check(),
      ),
      autorun(() => {
        setContext('hasDrop', drops.size > 0)
      }),
    ],
    commands: {
      viewDropTopic: command('open the topic', async (operand) => {
        const { copy, topic } = await pickTopic(operand)
        const key = `${copy.root} ${topic.id}`
        const title = withoutIcons(truncate(topic.subject, 40))
        const panel =
          panels.get(key)?.panel ??
          vscode.window.createWebviewPanel('radicle.dropTopic', title, vscode.ViewColumn.Active, {
            enableFindWidget: true,
            localResourceRoots: [],
          })
        panels.set(key, { panel, shown: '' })
        panel.onDidDispose(() => panels.delete(key))
        panel.reveal()
        drawPages()
      }),
      openDropFile: command('open the diff', async (operand) => {
        const { copy, drop, topic } = await pickTopic(operand)
        const file = (await changesOf(copy, drop, topic)).find(({ path }) => path === operand.path)
        const source = { dir: copy.layout.commonDir }
        if (file) await openDiff({ title: `topic ${shortId(topic.id)}`, old: source, new: source }, file)
      }),
    },
  }
}
