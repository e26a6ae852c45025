import { posix } from 'node:path'
import { describeChange, type ChangedFile } from '../../model/changes/change'
import { folderTree, type Folder } from '../../model/changes/file-tree'
import { capitalise } from '../../model/text'
import type { Operand } from '../commands/operand'
import type { Row } from './row'

interface Details {
  unresolved?: number
  checked?: boolean
}

export function fileRow(file: ChangedFile, { unresolved = 0, checked }: Details = {}, inFolder = false): Row {
  const notes = [...(unresolved > 0 ? [`${unresolved} unresolved`] : []), ...describeChange(file)]
  const moved = file.old && file.new && file.old.path !== file.new.path
  const folder = inFolder || moved || !file.path.includes('/') ? [] : [posix.dirname(file.path)]
  return {
    id: `file ${file.path}`,
    label: file.path.slice(file.path.lastIndexOf('/') + 1),
    // A narrow view cuts the end off, and the folder matters least.
    description: [...notes, ...folder].join(' · '),
    file: file.path,
    badge: { text: file.status.charAt(0).toUpperCase(), meaning: capitalise(file.status) },
    checked,
    spoken: [file.path, file.status, ...notes].join(', '),
    tooltip: () => [file.path, capitalise(file.status), ...notes].join('\n'),
  }
}

/** The rows of a revision's or a commit's files, which are in reading order. In a tree too, generated ones go last. */
export function fileRows(
  files: readonly ChangedFile[],
  operand: Operand,
  asTree: boolean,
  details?: (file: ChangedFile) => Details,
): Row[] {
  if (files.length === 0) return [{ id: 'empty', label: 'No file is changed.' }]
  const toRow = (file: ChangedFile, inFolder = false): Row => ({
    ...fileRow(file, details?.(file), inFolder),
    flags: ['file', file.old && 'old', file.new && 'new'],
    command: 'openFileDiff',
    operand: { ...operand, path: file.path },
  })
  if (!asTree) return files.map((file) => toRow(file))
  const rowsIn = (folder: Folder): Row[] => [
    ...folder.folders.map((inner) => ({
      id: `folder ${inner.name}`,
      label: inner.name,
      file: inner.name,
      spoken: `${inner.name}, folder`,
      expanded: true,
      load: () => Promise.resolve(rowsIn(inner)),
    })),
    ...folder.files.map((file) => toRow(file, true)),
  ]
  return [
    ...rowsIn(folderTree(files.filter(({ generated }) => !generated))),
    ...files.filter(({ generated }) => generated).map((file) => toRow(file)),
  ]
}
