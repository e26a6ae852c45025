import type { FileVersion } from '../model/changes/change'
import type { FileLine } from '../model/ci/log-problem'
import type { Reveal, Subject } from '../protocol/messages'
import type { Repository } from '../state/repository'
import type { Disposable } from '../system/reactive'
import type { AskPassphrase } from '../writing/signer'
import type { CommandName } from './commands/all'
import type { Operand } from './commands/operand'
import type { Documents } from './diffs/documents'
import type { Source } from './diffs/sources'
import type { RunTask } from './terminal'

export interface Choice<T> {
  value: T
  label: string
  icon?: string | undefined
  description?: string | undefined
  detail?: string | undefined
  picked?: boolean
}

export interface Typing<T> {
  title?: string
  value?: string
  /** Replaces the choices once more are found. */
  more?: Promise<readonly Choice<T>[]>
}

/** A choice in a `LiveList`. One that `completes` puts that text in the box, and the question stays open. */
export type LiveChoice<T> = Choice<T> | (Omit<Choice<T>, 'value'> & { completes: string })

/** A pick list whose choices are worked out from what is typed. */
export interface LiveList<T> {
  title?: string
  placeholder: string
  /** What is in the box at first. */
  value?: string
  /** Read reactively. While it is `busy`, more choices may follow. */
  choicesFor(text: string): { choices: readonly LiveChoice<T>[]; busy?: boolean }
}

/** Says what a long task is at, and how much further its bar has come. */
export type ReportStep = (message: string, percentMore?: number) => void

export interface Question {
  title?: string
  prompt?: string
  placeHolder?: string
  value?: string
  password?: boolean
  /** A text refuses the answer, and a warning lets it through. */
  problem?: (text: string) => string | { warning: string } | undefined
}

/** What a press does, by the button's label. */
export type Buttons = Record<string, () => unknown>

export interface Retry {
  operand?: Operand
  retry?: () => unknown
}

/** The editors of the worktree in which a conflict is resolved. */
export interface MergeEditor {
  open(root: string, path: string, hasTwoSides: boolean): Promise<void>
  /** Presses "Complete Merge" if the file is in the merge editor, which asks about conflicts that are left. */
  complete(file: string): Promise<'completed' | 'refused' | 'not-open'>
  /** Closes the editors of a worktree, or of one file in it. */
  close(place: string): Promise<void>
  /** Takes a worktree out of the editor and of Source Control. */
  forget(root: string): Promise<void>
}

/** All that a task may ask of a person, or show them. Dismissing a question throws a `cancelled` failure. */
export interface Ui extends Documents {
  confirm(question: string, detail: string, button: string): Promise<boolean>
  choose<T>(placeholder: string, choices: readonly Choice<T>[], title?: string): Promise<T>
  chooseMany<T>(placeholder: string, choices: readonly Choice<T>[]): Promise<T[]>
  /** What is typed or pasted can itself be a choice. */
  chooseOrType<T>(
    placeholder: string,
    choices: readonly Choice<T>[],
    typed: (text: string) => Choice<T> | undefined,
    options?: Typing<T>,
  ): Promise<T>
  chooseLive<T>(list: LiveList<T>): Promise<T>
  input(question: Question): Promise<string>
  /** Gives the path of a file or a folder that exists. */
  choosePath(kind: 'file' | 'folder', words: { title: string; button?: string; near?: string }): Promise<string>
  /** Gives where to save a file. */
  chooseNewFile(suggested: string): Promise<string>
  askPassphrase: AskPassphrase
  /** Whether a passphrase is to outlast this window. */
  askToRemember(): Promise<boolean>

  inform(message: string, buttons?: Buttons): void
  warn(message: string, buttons?: Buttons): void
  /** For a success that needs no attention. */
  mention(message: string): void
  /** Says what failed and why, and offers the next step. `what` completes "Could not …". */
  report(what: string, error: unknown, next?: Retry): void

  /** Shows progress that cannot be cancelled, for work that must not stop halfway. */
  busy<T>(title: string, task: () => Promise<T>): Promise<T>
  cancellable<T>(title: string, task: (signal: AbortSignal, step: ReportStep) => Promise<T>): Promise<T>
  runTask: RunTask

  /** The files in a folder, or the one at a path, whose editors hold unsaved changes. */
  unsavedFiles(path: string): string[]
  saveFiles(path: string): Promise<void>
  /** The text of a file that is open in an editor, saved or not. */
  openText(path: string): string | undefined
  /** A stored file's text, as a diff would show it. */
  decodedText(source: Source, file: FileVersion): Promise<string>
  /** Calls back on each keystroke in a file, and with `typing` false when files may have been saved or closed. */
  watchFiles(listener: (typing: boolean) => void): Disposable
  mergeEditor: MergeEditor

  showPage(subject: Subject, reveal?: Reveal): void
  /** Shows a page in place of the last one previewed, and leaves the keyboard where it is. */
  previewPage(subject: Subject): void
  showSpot(repository: Repository, commit: string, spot: FileLine): Promise<void>
  showFile(path: string): Promise<void>
  /** Shows Markdown in an untitled editor. */
  showText(text: string): Promise<void>
  showSourceControl(): Promise<void>
  showProblems(): Promise<void>
  showSetting(name: string): Promise<void>
  showLog(): void
  openFolder(path: string, inNewWindow: boolean): Promise<void>
  openInBrowser(url: string): Promise<void>
  copy(text: string): Promise<void>

  /** Runs a command as if the person had, so its failure is reported and not thrown. */
  execute(name: CommandName, operand?: Operand | string): Promise<unknown>
}
