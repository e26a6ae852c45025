import type { FileAddress } from '../../git/file-address'
import type { ChangedFile, FileVersion } from '../../model/changes/change'
import type { LineRange } from '../../model/cobs/discussion'
import type { Stretch } from '../../model/review/suggestion'
import type { Comparison, Part, Source } from './sources'

/** The path of a file on disk, or the address of a version in git. */
export type DocumentName = string | FileAddress

export interface OpenDocument {
  name: DocumentName
  /** As they are now, with unsaved edits. */
  lines(): string[]
}

export interface Selection {
  document: OpenDocument
  /** The selected lines, or the line of the cursor. */
  lines: LineRange
  isEmpty: boolean
}

/** A tab that shows a patch. Its page has no `part`, and a tab of several diffs has no `path`. */
export interface PatchTab {
  rid: string
  id: string
  part?: Part | undefined
  path?: string | undefined
  /** The file on disk that stands for the new side. */
  workingFile?: string | undefined
}

export interface FileDiff {
  comparison: Comparison
  file: ChangedFile
}

/** A tab that shows working files in place of a patch's own. */
export interface WorkingTab extends PatchTab {
  /** Closes it. Unsaved files that it `holds` move to plain editors. With none, `next` follows a tab that was in sight. */
  replace(holds: (file: string) => boolean, next: FileDiff | undefined): Promise<void>
}

/** The part of `Ui` that is about files and diffs. */
export interface Documents {
  /** A file on disk as the editor decodes it, with unsaved edits. It fails if the file is not text. */
  readLines(file: string): Promise<string[]>
  /** One edit that Undo takes back, which is then shown unless `show` is false. Gives whether the editor took it. */
  replaceLines(file: string, stretch: Stretch, lines: readonly string[], how?: { show?: boolean }): Promise<boolean>
  /** Read reactively as to which document it is in. */
  selection(): Selection | undefined
  /** Read reactively. */
  tabInFront(): PatchTab | undefined
  workingTabs(): WorkingTab[]

  showDiff(comparison: Comparison, file: ChangedFile, lines?: LineRange): Promise<void>
  /** `about` begins the tab's title. */
  showDiffs(comparison: Comparison, files: readonly ChangedFile[], about: string): Promise<void>
  /** Opens one version alone, under a tab that says `which`. */
  showVersion(source: Source, file: FileVersion | { path: string }, which: string, lines?: LineRange): Promise<void>
}
