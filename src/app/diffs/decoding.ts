import { readFile } from 'node:fs/promises'
import { decodeLines } from '../../git/blobs'
import type { FileVersion } from '../../model/changes/change'
import { splitLines } from '../../model/text'
import type { Repository } from '../../state/repository'
import type { Ui } from '../ui'
import { commitSource } from './sources'

// Only the editor knows a file's encoding, from its settings. It is asked unless the file reads the same in all of them.
const isAscii = (lines: readonly string[]) => lines.every((line) => /^[\t -~]*$/.test(line))

/** A stored file's lines as its diff shows them. */
export async function linesAsShown(
  ui: Ui,
  repository: Repository,
  commit: string,
  version: FileVersion,
): Promise<string[]> {
  const lines = await repository.diffs.lines(version)
  if (isAscii(lines)) return lines
  // The editor refuses what it takes for a binary file.
  return ui.decodedText(commitSource(repository, commit), version).then(splitLines, () => lines)
}

/** A working file's lines as its editor shows them, with unsaved edits. */
export async function workingLines(ui: Ui, path: string): Promise<string[]> {
  const open = ui.openText(path)
  if (open !== undefined) return splitLines(open)
  const lines = decodeLines(await readFile(path))
  return isAscii(lines) ? lines : ui.readLines(path).catch(() => lines)
}
