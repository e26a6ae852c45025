import { join } from 'node:path'
import { numbered } from '../../sandbox/sample-text.ts'
import { until } from '../../sandbox/until.ts'
import { codeThreads, threadsIn } from '../../src/app/review/file-threads'
import { patchFileOf } from '../../src/app/review/patch-file'
import { threadView } from '../../src/app/review/thread-view'
import { open, project } from './host'

/** Lines as rad stores them. */
export function storedLocation(commit, path, first, last = first, side = 'new') {
  return { commit, path, [side]: { type: 'lines', range: { start: first, end: last + 1 } } }
}

export const storedComments = (checkout, id, revision = id) =>
  Object.values(checkout.show(id).revisions[revision].discussion.comments).filter(Boolean)

/** The diff, diffs or version that was shown last. */
export function lastShown({ ui }) {
  const { type, what } = ui.shown.at(-1)
  if (type === 'showVersion')
    return { title: what[2], path: what[1].path, lines: what[3], text: ui.selection().document.lines() }
  const { title } = what[0]
  if (type === 'showDiff') return { title, path: what[1].path, lines: what[2] }
  return { title, paths: what[1].map(({ path }) => path), about: what[2] }
}

/** The threads that a document shows, with their Markdown left as it is. */
export async function threadsShown({ app }, document, drawing = {}) {
  const file = patchFileOf(app, document)
  const { found } = await threadsIn(app, file, codeThreads(app, file, drawing.isInBox ?? (() => false)))
  return found.map((thread) =>
    threadView(app, thread, { render: (text) => text, isEditing: () => false, sending: new Set(), ...drawing }),
  )
}

/** Each thread's label, by the text of its first comment. */
export async function threadLabels(host, document) {
  return Object.fromEntries(
    (await threadsShown(host, document)).map(({ comments, label }) => [comments[0].text, label]),
  )
}

/** "Series" had three commits when the maintainer reviewed it. It has since been rebased and rewritten. */
export function rewritten() {
  const { maintainer, contributor } = project({ 'base.txt': 'base\n' })
  const add = (name, text = numbered(9, name), message = `Add ${name}`) =>
    contributor.commit(message, { [`${name}.txt`]: text })
  contributor.git('switch', '--create', 'series')
  for (const name of ['kept', 'lost', 'amended']) add(name)
  const id = contributor.pushPatch('patch.message=Series')
  maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
  maintainer.commit('Meanwhile', { 'base.txt': 'gained\n' })
  maintainer.pushMain()
  contributor.git('fetch', 'rad')
  contributor.git('reset', '--hard', 'rad/main')
  add('amended', numbered(9, 'amended').replace('amended 5', 'five'), 'Add amended\n\nNow with a reason.')
  const kept = add('kept')
  const head = contributor.commit('Start with a title', { 'kept.txt': `title\n${numbered(9, 'kept')}` })
  return { maintainer, id, kept, head, revision: contributor.revise(id) }
}

/** The maintainer has their own patch checked out. It cuts a.txt to twelve lines, and `file` is that on disk. */
export async function checkedOut() {
  const { maintainer } = project()
  const { id, head } = maintainer.openPatch('Change', { 'a.txt': numbered(12) })
  const host = await open(maintainer)
  await until('the checkout', () => host.repository.checkouts.byPatch.value.has(id))
  return { maintainer, id, head, host, ui: host.ui, file: join(host.copy.root, 'a.txt') }
}
