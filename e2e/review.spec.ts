import { twoPeers } from '../sandbox/network.ts'
import { numbered } from '../sandbox/sample-text.ts'
import { expect, test } from './fixtures.ts'

const names = ['moved', 'rewritten', 'renamed', 'deleted']
const base = { 'base.txt': 'base\n' }
const files = Object.fromEntries([...names, 'same'].map((name) => [`${name}.txt`, numbered(5, name)]))

/** The maintainer has rejected the patch "Change", with a thread on the third line of each of four files. */
function reviewed(sandbox) {
  const { maintainer, contributor } = twoPeers(sandbox, base)
  const { id, head } = contributor.openPatch('Change', files)
  const review = maintainer.act(id, { type: 'review', revision: id, verdict: 'reject', summary: 'Not yet' })
  for (const name of names) {
    const location = { commit: head, path: `${name}.txt`, new: { type: 'lines', range: { start: 3, end: 4 } } }
    maintainer.act(id, { type: 'review.comment', review, body: `On-${name}`, location })
  }
  return { maintainer, contributor, id }
}

/** Main gains a commit. The contributor rebases, and does to each file what its name says. */
function revise({ maintainer, contributor, id }) {
  maintainer.commit('Meanwhile', { 'base.txt': 'gained\n' })
  maintainer.pushMain()
  contributor.git('pull', '--rebase', 'rad', 'main')
  contributor.commit('Revise', {
    'moved.txt': `new\nnew\n${files['moved.txt']}`,
    'rewritten.txt': files['rewritten.txt'].replace('3', 'three'),
    'renamed.txt': null,
    'other.txt': files['renamed.txt'],
    'deleted.txt': null,
  })
  contributor.revise(id)
  return maintainer
}

test('pending comments stay private until the review is submitted, and then reach the author', async ({
  network,
  open,
}) => {
  const { maintainer, contributor } = await network(base)
  const { id } = contributor.openPatch('Change', files)
  contributor.announce()
  const editor = await open(maintainer)
  for (const name of names) {
    await editor.openDiff('Change', new RegExp(`^${name}.txt`))
    await editor.line(`${name} 3`, 'modified').click()
    await editor.startThread(`On-${name}`, 'modified')
    await editor.threadButton(`On-${name}`, 'Add to Review')
    await expect(editor.thread(`On-${name}`)).toContainText('Pending')
  }
  expect(maintainer.show(id).revisions[id].reviews).toEqual({})

  await editor.window.locator('.editor-actions').getByRole('button', { name: 'Submit Review…' }).click()
  await editor.pick('Reject')
  await editor.answer('A summary', 'Not yet')
  const review = () => contributor.show(id).revisions[id].reviews[maintainer.peer.nid]
  await expect.poll(() => Object.keys(review()?.comments.comments ?? {}).length).toBe(4)
  expect(review().verdict).toBe('reject')
})

test('after a rebase, only what the author changed is unticked and shown as new', async ({ sandbox, open }) => {
  const project = reviewed(sandbox)
  const editor = await open(project.maintainer)
  await editor.expand('Change')
  for (const [index, name] of [/^same/, /^moved/].entries()) {
    await editor.row(name).getByRole('checkbox').click()
    await expect(editor.row('Change')).toHaveAccessibleName(new RegExp(`${index + 1} of 5 viewed`))
  }
  revise(project)
  await expect(editor.row('Change')).toHaveAccessibleName(/1 of 4 viewed/)
  await editor.rowButton(editor.row('Change'), 'Changes Since My Last Review')
  await expect(editor.activeTab).toContainText(/revision 1 to 2.*4 files/)
  await expect(editor.window.locator('.multiDiffEntry').first()).toContainText('deleted.txt')
})

test('a thread follows its code into the next revision, and is resolved there', async ({ sandbox, open }) => {
  const editor = await open(revise(reviewed(sandbox)))
  await editor.openDiff('Change', /^moved.txt/)
  await expect(editor.thread('On-moved')).toContainText('From revision 1 · Line 5')
  await editor.openDiff('Change', /^other.txt/)
  await expect(editor.thread('On-renamed')).toContainText('Line 3')
  await editor.threadButton('On-renamed', 'Resolve Thread')
  await editor.openPatch('Change')
  await expect(editor.page.getByText('Resolved', { exact: true })).toHaveCount(1)
})

test('a thread whose code is gone is outdated, and opens on its own revision', async ({ sandbox, open }) => {
  const editor = await open(revise(reviewed(sandbox)))
  await editor.openPatch('Change')
  await expect(editor.page.getByText('Outdated')).toHaveCount(2)
  await editor.button('rewritten.txt:3').click()
  await expect(editor.activeTab).toContainText('revision 1')
  await expect(editor.thread('On-rewritten')).toContainText('Outdated')
  await editor.run('Radicle: Go to Next Unresolved Thread')
  await expect(editor.thread('On-deleted')).toContainText('Outdated')
})

test('any file and its history open at a revision', async ({ sandbox, open }) => {
  const editor = await open(revise(reviewed(sandbox)))
  await editor.run('Radicle: Open File at Revision…')
  await editor.pick('Change')
  await editor.pick('Revision 2')
  await editor.pick('base.txt')
  await expect(editor.line('gained')).toBeVisible()
  await editor.run('Radicle: Show File History at Revision…')
  await editor.pick('Meanwhile')
  await expect(editor.line('base', 'original')).toBeVisible()
})
