import { spanOfTopic, type Drop, type Topic } from '../../drop/read-drop'
import { changedFiles } from '../../git/changes'
import { emptyTree } from '../../git/history'
import type { ChangedFile } from '../../model/changes/change'
import { Failure } from '../../model/failure'
import { shortId } from '../../model/ids'
import { dropIn, type HeldDrop } from '../../state/drops'
import type { WorkingCopy } from '../../state/working-copy'
import type { App } from '../app'
import type { Operand } from '../commands/operand'

export interface HeldTopic {
  copy: WorkingCopy
  drop: Drop
  topic: Topic
}

export function topicsIn(copy: WorkingCopy, drop: HeldDrop | undefined): HeldTopic[] {
  return !drop || 'problem' in drop ? [] : drop.topics.map((topic) => ({ copy, drop, topic }))
}

export async function changesOf({ copy: { git }, drop, topic }: HeldTopic): Promise<ChangedFile[]> {
  const span = await spanOfTopic(git, drop, topic)
  return span ? changedFiles(git, span.base ?? emptyTree, span.head) : []
}

export async function pickTopic({ workspace, ui }: App, { root, id }: Operand): Promise<HeldTopic> {
  const reads = (workspace.copies.value ?? []).map(async (copy) => topicsIn(copy, await dropIn(copy)))
  const topics = (await Promise.all(reads)).flat()
  if (topics.length === 0)
    throw new Failure('invalid', 'None of the open repositories has any topics from an “it” drop.')
  const choices = topics.map((value) => ({ value, label: value.topic.subject }))
  return topics.find(({ copy, topic }) => copy.root === root && topic.id === id) ?? ui.choose('Which topic?', choices)
}

export async function openDropFile(app: App, operand: Operand): Promise<void> {
  const held = await pickTopic(app, operand)
  const file = (await changesOf(held)).find(({ path }) => path === operand.path)
  const source = { dir: held.copy.layout.commonDir }
  if (file) await app.ui.showDiff({ title: `topic ${shortId(held.topic.id)}`, old: source, new: source }, file)
}
