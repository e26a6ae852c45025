import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import { decodeLines } from '../../src/git/blobs'

/**
 * The files and tabs of a scripted person. `person` gives the rest of their `Ui`. A diff that they are shown is then
 * the tab in front, with the cursor on its new side.
 */
export function scriptedDocuments(person) {
  const tab = shallowRef()
  const record = (type, ...what) => void person().shown.push({ type, what })
  let sides = {}
  let selection

  const linesOf = (name) => {
    if (typeof name === 'string') return person().texts.get(name)?.split('\n') ?? decodeLines(readFileSync(name))
    return name.blob ? decodeLines(execFileSync('git', ['--git-dir', name.dir, 'cat-file', '-p', name.blob])) : ['']
  }
  const documentOf = (name) => ({ name, lines: () => linesOf(name) })
  const select = (name, first = 1, last?) => {
    selection = name && { document: documentOf(name), lines: { first, last: last ?? first }, isEmpty: !last }
  }
  const edit = (file, lines) => person().type(file, lines.join('\n'))
  const enter = ({ rid, patch, part }, more) => {
    tab.value = patch && { rid, id: patch.id, part: part ?? { revision: patch.revision }, ...more }
  }

  const documents = {
    /** A side of the diff in front. */
    side: (side) => documentOf(sides[side]),
    /** Puts the cursor on a line of a side of the diff in front, or with `last` selects lines. */
    select: (side, first, last?) => select(sides[side], first, last),
    /** Opens a file on disk in a plain editor, and gives its document. */
    openPlain: (file, first?, last?) => ((tab.value = undefined), select(file, first, last), documentOf(file)),
    /** Brings a tab to the front, as `{ rid, id }` does a patch's page. */
    focus: (next) => ((tab.value = next), select(undefined)),

    readLines: async (name) => linesOf(name),
    replaceLines: async (file, { start, length }, lines) => (
      edit(file, linesOf(file).toSpliced(start, length, ...lines)),
      true
    ),
    selection: () => selection,
    tabInFront: () => tab.value,
    workingTabs() {
      const replace = async (holds, next) => {
        const unsaved = [...new Set(person().unsaved)].filter(holds)
        documents.focus(undefined)
        for (const file of unsaved) record('showFile', file)
        if (next && unsaved.length === 0) await documents.showDiff(next.comparison, next.file)
      }
      return tab.value?.isWorking ? [{ ...tab.value, replace }] : []
    },
    async showDiff(...what) {
      const [comparison, file, lines] = what
      const workingFile = comparison.working && file.new && join(comparison.working, file.path)
      const version = (side) => ({ ...comparison[side], path: file.path, ...file[side] })
      sides = { old: version('old'), new: workingFile ?? version('new') }
      enter(comparison.new, { path: file.path, workingFile, isWorking: !!workingFile })
      select(sides.new, lines?.first, lines?.last)
      record('showDiff', ...what)
    },
    async showDiffs(...what) {
      enter(what[0].new, { isWorking: !!what[0].working })
      select(undefined)
      record('showDiffs', ...what)
    },
    async showVersion(...what) {
      const [source, file, , lines] = what
      sides = { [source.patch?.side ?? 'new']: { ...source, ...file } }
      enter(source, { path: file.path })
      select({ ...source, ...file }, lines?.first, lines?.last)
      record('showVersion', ...what)
    },
  }
  return documents
}
