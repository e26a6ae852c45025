import { shallowRef } from '@vue/reactivity'
import { expect, test } from 'vitest'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { menuFacts } from '../../../src/app/commands/menu-facts'
import { patchList, turnCount } from '../../../src/app/lists/patch-list'
import { refreshEverything, setViewed } from '../../../src/app/tasks/patch-list'
import { open, project } from '../../support/host'
import { stackPatch } from '../../support/merging'
import { drawRows, expand, findRow, outline } from '../../support/rows'

async function openList(checkout, isAtRows?) {
  const host = await open(checkout)
  const list = patchList(host.app, isAtRows)
  return { ...host, list, row: (label) => findRow(list.rows(), label), labels: () => outline(list.rows()) }
}

const groupOf = (list, title) => drawRows(list.rows()).find((group) => findRow(group.rows ?? [], title))?.label

/** "Clean" and "Clashing" both need the maintainer's review, and the second conflicts. */
function withTwoPatches() {
  const { maintainer, contributor } = project({ 'a.txt': 'a\n' })
  const { id } = contributor.openPatch('Clean', { 'src/deep/b.txt': 'b\n' })
  contributor.openPatch('Clashing', { 'a.txt': 'theirs\n' })
  maintainer.commit('Meanwhile', { 'a.txt': 'main\n' })
  maintainer.pushMain()
  return { maintainer, contributor, id }
}

test('patches are grouped by turn and status, with a stack together and lowest first', async () => {
  const { maintainer, contributor } = project()
  const become = ({ id }, status) => contributor.act(id, { type: 'lifecycle', state: { status } })
  contributor.openPatch('Lower', { lower: '' })
  stackPatch(contributor, 'Middle', { middle: '' })
  stackPatch(contributor, 'Upper', { upper: '' })
  become(contributor.openPatch('Unfinished', { unfinished: '' }), 'draft')
  become(contributor.openPatch('Abandoned', { abandoned: '' }), 'archived')
  maintainer.openPatch('Own', { own: '' })
  const { labels, row, list } = await openList(maintainer)

  await expect
    .poll(labels)
    .toEqual([
      { 'Your Turn': [{ 'Not reviewed yet': ['Lower', 'Middle', 'Upper'] }] },
      { 'Waiting on Others': ['➜ Own'] },
      { Drafts: ['Unfinished'] },
      { Archived: ['Abandoned'] },
    ])
  await expect.poll(() => row('Your Turn')).toMatchObject({ expanded: true, description: '3' })
  expect(row('Archived').expanded).toBe(false)
  expect(row('Upper').description).toContain('stacked')
  expect(row('Upper').tooltip).toContain('Stacked on “Middle”')
  expect(list.summary()).toMatch(/^6 patches · updated/)
})

test('setPatchAside lasts until the patch changes, or until bringPatchBack', async () => {
  const { maintainer, contributor, id } = withTwoPatches()
  const { app, run, row, list } = await openList(maintainer)
  expect(row('Clean').flags).toContain('turn')

  await run('setPatchAside', row('Clean'))
  expect(groupOf(list, 'Clean')).toBe('Set Aside')
  expect(row('Clean').flags).toContain('aside')
  await expect.poll(() => turnCount(app)).toBe(1)

  await run('bringPatchBack', row('Clean'))
  expect(groupOf(list, 'Clean')).toBe('Your Turn')

  await run('setPatchAside', row('Clean'))
  contributor.comment(id, 'Any news?')
  await expect.poll(() => row('Your Turn').description).toBe('2')
})

test('showFlatList takes the groups away, and groupByTurn brings them back', async () => {
  const { run, labels } = await openList(withTwoPatches().maintainer)
  await run('showFlatList')
  expect(labels().sort()).toEqual(['Clashing', 'Clean'])
  await run('groupByTurn')
  expect(labels()).toEqual([{ 'Your Turn': [{ 'Not reviewed yet': expect.arrayContaining(['Clashing', 'Clean']) }] }])
})

test('filterPatches takes typed terms or adds a chosen one, and clearPatchFilter is an empty query', async () => {
  const { ui, list, labels, row } = await openList(withTwoPatches().maintainer)
  await expect.poll(() => list.message()).toContain('No CI has run on these patches.')

  ui.answer({ typed: 'is:conflicting is:my-turn' })
  await list.askForFilter()
  await expect.poll(labels).toEqual([{ 'Your Turn': [{ 'Not reviewed yet': ['Clashing'] }] }])
  expect(row('Clashing').description).toMatch(/^needs review · conflict/)
  expect(list.summary()).toMatch(/^1 of 2 patches/)

  ui.answer('is:merged')
  await list.askForFilter()
  expect(list.message()).toContain('Filter: is:conflicting is:my-turn is:merged')
  expect(labels()).toEqual(['No patch matches the filter.'])

  list.query.value = ''
  expect(list.summary()).toMatch(/^2 patches/)
})

test('a long group is listed a hundred rows at a time', async () => {
  const { maintainer } = project()
  const [forge, author, base] = [new Forge(maintainer), new Author('author'), maintainer.git('rev-parse', 'HEAD')]
  for (let at = 1; at <= 130; at++) {
    const head = forge.commit(author, 'Change', base, { file: `${at}` })
    forge.patch(author, `Patch ${at}`, base, head, { at: 1_750_000_000 + at })
  }
  forge.flush()
  maintainer.rad('patch', 'cache')
  const { list } = await openList(maintainer)
  const rows = list.rows()[0].children()[0].children()
  expect(rows).toHaveLength(101)
  expect(rows[0].draw().label).toBe('Patch 130')
  expect(rows[100].label).toBe('101–130')
  const rest = await expand(rows[100])
  expect(rest).toHaveLength(30)
  expect(rest[0].label).toBe('Patch 30')
})

test('a result that arrives unasked moves no row while the user is at the rows', async () => {
  const { maintainer } = project()
  const { head } = maintainer.openPatch('Own', { own: '' })
  const [forge, builder, isAtRows] = [new Forge(maintainer), new Author('builder'), shallowRef(true)]
  maintainer.rad('follow', builder.nid)
  const { list, row } = await openList(maintainer, () => isAtRows.value)
  expect(groupOf(list, 'Own')).toBe('Waiting on Others')

  forge.run(builder, head, 'Failed')
  forge.flush()
  await expect.poll(() => row('Own').description).toMatch(/^CI failed/)
  expect(groupOf(list, 'Own')).toBe('Waiting on Others')
  isAtRows.value = false
  expect(groupOf(list, 'Own')).toBe('Your Turn')
})

test('the open patches of a blocked peer are folded away, and are not the user’s turn', async () => {
  const { maintainer, contributor } = withTwoPatches()
  maintainer.rad('block', contributor.peer.nid)
  const { app, list } = await openList(maintainer)
  expect(drawRows(list.rows())).toMatchObject([{ label: 'From Blocked Peers', description: '2', expanded: false }])
  expect(turnCount(app)).toBe(0)
})

test('showFilesAsTree puts a patch’s files in folders, and showFilesAsList takes them out', async () => {
  const { run, row } = await openList(withTwoPatches().maintainer)
  const under = async () => (await expand(row('Clean'))).map(({ label }) => label)
  await run('showFilesAsTree')
  expect(await under()).toEqual(['Commits', 'src/deep'])
  await run('showFilesAsList')
  expect(await under()).toEqual(['Commits', 'b.txt'])
})

test('a ticked file is counted on its patch’s row', async () => {
  const { app, row } = await openList(withTwoPatches().maintainer)
  await setViewed(app, findRow(await expand(row('Clean')), 'b.txt').operand, true)
  expect(row('Clean').description).toContain('1 of 1 viewed')
  expect(findRow(await expand(row('Clean')), 'b.txt').checked).toBe(true)
})

test('copyPatchId, copyPatchLink and openPatchInBrowser name the patch', async () => {
  const { maintainer, id } = withTwoPatches()
  const host = await openList(maintainer)
  await host.run('copyPatchId', host.row('Clean'))
  expect(host.ui.clipboard).toBe(id)
  await expect(host.run('copyPatchLink', id)).rejects.toThrow('no preferred seed')

  maintainer.rad('config', 'set', 'publicExplorer', 'https://explorer.example/$host/$rid$path')
  maintainer.rad('config', 'push', 'preferredSeeds', `${maintainer.peer.nid}@127.0.0.1:1`)
  const link = `https://explorer.example/127.0.0.1/${maintainer.rid}/patches/${id}`
  await host.run('copyPatchLink', id)
  expect(host.ui.clipboard).toBe(link)
  await host.run('openPatchInBrowser', id)
  expect(host.ui.shown).toEqual([{ type: 'openInBrowser', what: [link] }])
})

test('refreshOnePatch and refreshAllPatches have read a change by the time they end', async () => {
  const { maintainer, contributor, id } = withTwoPatches()
  const { app, run, row } = await openList(maintainer)
  const rename = (title) => contributor.act(id, { type: 'edit', title, target: 'delegates' })
  rename('Cleaner')
  await run('refreshOnePatch', id)
  expect(row('Cleaner')).toBeDefined()
  rename('Cleanest')
  await refreshEverything(app)
  expect(row('Cleanest')).toBeDefined()
})

test('the menus offer what applies to the patches and to the user’s rights', async () => {
  const { maintainer, contributor } = project()
  const holding = ({ app }) => Object.entries(menuFacts(app)).flatMap(([name, holds]) => (holds() ? name : []))
  const delegate = await openList(maintainer)
  expect(delegate.labels()).toEqual(['No patches yet'])
  expect(holding(delegate).sort()).toEqual(['canUnseed', 'hasIdentity', 'hasRad', 'hasRepository', 'isDelegate'])

  const { id } = contributor.openPatch('Change', { b: '' })
  await delegate.patch(id)
  const ofDelegate = holding(delegate)
  expect(ofDelegate).toEqual(expect.arrayContaining(['hasActivePatches', 'hasTurns', 'canMerge', 'canArchive']))
  for (const name of ['canRebase', 'canOpen', 'hasRevisions', 'hasCi']) expect(ofDelegate).not.toContain(name)

  const ofAuthor = holding(await open(contributor))
  expect(ofAuthor).toEqual(expect.arrayContaining(['canRebase', 'canDraft', 'offDefaultBranch']))
  for (const name of ['canMerge', 'isDelegate', 'hasTurns']) expect(ofAuthor).not.toContain(name)
})

test('a patch whose changes are on main says that it has landed, and never conflict', async () => {
  const { maintainer, contributor } = project({ 'a.txt': 'a\n' })
  contributor.openPatch('Change', { 'a.txt': 'changed\n' })
  maintainer.commit('The same change', { 'a.txt': 'changed\n' })
  maintainer.commit('Build on it', { 'a.txt': 'changed again\n' })
  maintainer.pushMain()
  const { row } = await openList(maintainer)
  await expect.poll(() => row('Change').description).toMatch(/^already landed/)
  expect(row('Change').spoken).not.toContain('conflict')
  expect(row('Change').tooltip).toContain('main has all of its changes already')
})
