import { basename } from 'node:path'
import { messageOf } from '../../model/failure'
import { count, truncate } from '../../model/text'
import type { Drops, HeldDrop } from '../../state/drops'
import type { WorkingCopy } from '../../state/working-copy'
import { changesOf } from '../tasks/drop'
import { fileRow } from './file-rows'
import { problemRow, type Row } from './row'

function rowsOf(copy: WorkingCopy, drop: HeldDrop): Row[] {
  if ('problem' in drop) return [problemRow('The drop could not be read', drop.problem)]
  const rows = drop.topics.map((topic): Row => {
    const operand = { root: copy.root, id: topic.id }
    const load = async () => {
      const files = await changesOf({ copy, drop, topic })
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

export function dropRows({ byCopy }: Drops): Row[] {
  return [...byCopy].flatMap(([copy, drop]) =>
    byCopy.size === 1
      ? rowsOf(copy, drop)
      : { id: copy.root, label: basename(copy.root), expanded: true, children: () => rowsOf(copy, drop) },
  )
}
