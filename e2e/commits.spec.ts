import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

const stored = (checkout, id, revision = id) => Object.values(checkout.show(id).revisions[revision].discussion.comments)

/** "Series" had three commits when the maintainer reviewed it. It has since been rebased and rewritten. */
function rewritten(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'base.txt': 'base\n' })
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
  add('kept')
  const head = contributor.commit('Start with a title', { 'kept.txt': `title\n${numbered(9, 'kept')}` })
  return { maintainer, id, head, revision: contributor.revise(id) }
}

test('commits are told against my last review, and a changed one opens as what its author changed', async ({
  sandbox,
  open,
}) => {
  const editor = await open(rewritten(sandbox).maintainer)
  await editor.expand('Series')
  await editor.expand(/^Commits, 3, against revision 1, which you reviewed/)
  for (const name of ['Add amended, changed', 'Add kept, unchanged', 'Add lost, dropped', 'Start with a title, new'])
    await expect(editor.row(name)).toBeVisible()

  await editor.row('Add amended').click()
  await expect(editor.activeTab).toContainText(/Add amended.*revision 1 to 2.*2 files/)
  const [message, file] = [0, 1].map((at) => editor.window.locator('.multiDiffEntry').nth(at))
  await expect(message.locator('.editor.modified')).toContainText('Now with a reason.')
  await expect(file.locator('.editor.original')).toContainText('amended 5')
  await expect(file.locator('.editor.modified .view-overlays .line-insert')).toHaveCount(1)
})

test('a comment in a commit’s diff is stored on the revision’s head, and shows in both diffs', async ({
  sandbox,
  open,
}) => {
  const { maintainer, id, revision, head } = rewritten(sandbox)
  const editor = await open(maintainer)
  for (const name of ['Series', /^Commits/, 'Add kept']) await editor.expand(name)
  const kept = (level) => editor.view('Patches').getByRole('treeitem', { name: /^kept.txt/, level })
  await kept(5).click()
  await editor.line('kept 3', 'modified').click()
  await editor.startThread('In the commit', 'modified')
  await editor.threadButton('In the commit', 'Add Comment')
  await expect(editor.thread('In the commit')).toContainText('Line 3')
  await expect
    .poll(() => stored(maintainer, id, revision)[0]?.location)
    .toMatchObject({ commit: head, path: 'kept.txt', new: { range: { start: 4, end: 5 } } })

  await expect(editor.row('Waiting on Others'), 'the row has moved, and is still expanded').toBeVisible()
  await kept(3).click()
  await expect(editor.activeTab).toContainText('revision 2')
  await expect(editor.thread('In the commit')).toContainText('Line 4')
})

/** The maintainer has checked out "Change", which has a thread of theirs on the fifth line of a.txt. */
async function checkedOut(sandbox, open) {
  const { maintainer, contributor } = twoPeers(sandbox, { 'a.txt': numbered(9), 'other.txt': 'other\n' })
  const text = numbered(9).replace('line 5', 'five')
  const { id, head } = contributor.openPatch('Change', { 'a.txt': text })
  maintainer.comment(id, 'On five', {
    location: { commit: head, path: 'a.txt', new: { type: 'lines', range: { start: 5, end: 6 } } },
  })
  const editor = await open(maintainer)
  await editor.rowButton(editor.row('Change'), 'Check Out Patch Branch')
  await expect(editor.row('Change')).toHaveAccessibleName(/checked out/)
  await editor.openDiff('Change', /^a.txt/)
  await expect(editor.activeTab).toContainText('working file')
  return { maintainer, editor, text }
}

test('with the patch checked out its diff edits the real file, threads stay, and the edits become suggestions', async ({
  sandbox,
  open,
}) => {
  const { maintainer, editor, text } = await checkedOut(sandbox, open)
  await editor.line('five', 'modified').click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('!')
  await editor.line('line 1', 'modified').click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('\nadded')
  await editor.keyboard.press('ControlOrMeta+S')
  await expect
    .poll(() => readFileSync(join(maintainer.path, 'a.txt'), 'utf8'))
    .toBe(text.replace('five', 'five!').replace('line 1', 'line 1\nadded'))
  await expect(editor.thread('On five')).toContainText('Line 6')
  const offers = editor.code('modified').locator('.comment-range-glyph.comment-diff-added')
  await expect(offers, 'a comment is offered on the eight lines that the patch has as they are').toHaveCount(8)

  await editor.window.locator('.editor-actions').getByRole('button', { name: 'Suggest My Edits' }).click()
  await expect(editor.thread('+added')).toContainText('Pending')
  await expect
    .poll(() => editor.draftTexts.sort())
    .toEqual(['```suggestion\nfive!\n```', '```suggestion\nline 1\nadded\n```'])
})

test('a diff of the working file goes back to the patch’s version when another branch is checked out', async ({
  sandbox,
  open,
}) => {
  const { maintainer, editor } = await checkedOut(sandbox, open)
  maintainer.git('switch', 'main')
  await expect(editor.activeTab).toContainText(/a.txt \(\w+ revision 1\)/)
  await expect(editor.line('five', 'modified')).toBeVisible()
})

test('unsaved edits in such a diff move to a plain editor', async ({ sandbox, open }) => {
  const { maintainer, editor } = await checkedOut(sandbox, open)
  await editor.line('five', 'modified').click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('!')
  await expect(editor.activeTab).toHaveClass(/dirty/)
  maintainer.git('switch', 'main')
  await expect(editor.window.locator('.tabs-container .tab')).toHaveText(['a.txt'])
  await expect(editor.line('five!')).toBeVisible()
})

test('of a diff of several files, only its own unsaved ones move', async ({ sandbox, open }) => {
  const { maintainer, editor } = await checkedOut(sandbox, open)
  const tabs = editor.window.locator('.tabs-container .tab')
  await editor.closeEditors()
  await editor.rowMenu(editor.row('Change'), 'Open All Changes')
  await editor.window.locator('.multiDiffEntry .modified .view-line', { hasText: 'five' }).click()
  await editor.keyboard.press('End')
  await editor.keyboard.insertText('!')
  await expect(editor.activeTab).toHaveClass(/dirty/)
  await editor.openFile('other.txt')
  await editor.keyboard.insertText('?')
  await expect(tabs.last()).toHaveClass(/dirty/)
  await editor.run('View: Move Editor into Next Group')
  await expect(editor.activeTab).toHaveCount(2)
  maintainer.git('switch', 'main')
  await expect(tabs).toHaveText(['a.txt', 'other.txt'])
  await expect(editor.line('five!')).toBeVisible()
})

test('files show as a tree, with their unresolved threads, and generated ones last', async ({ sandbox, open }) => {
  const { maintainer, contributor } = twoPeers(sandbox, { '.gitattributes': '*.gen linguist-generated\n' })
  const { id, head } = contributor.openPatch('Change', {
    'Cargo.lock': 'x\n',
    'a.gen': 'y\n',
    'src/deep/b.rs': 'one\ntwo\n',
  })
  const editor = await open(maintainer)
  await editor.expand('Change')
  await editor.run('Radicle: View Files as Tree')
  await expect(editor.row('src/deep, folder')).toBeVisible()
  const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
  maintainer.act(id, {
    type: 'review.comment',
    review,
    body: 'Why?',
    location: { commit: head, path: 'src/deep/b.rs' },
  })
  await expect(editor.row(/b.rs/)).toContainText('1 unresolved · +2 −0')
  await expect(editor.view('Patches').locator('[aria-level="3"] .label-name')).toHaveText([
    'Commits',
    'src/deep',
    'Cargo.lock',
    'a.gen',
  ])
})
