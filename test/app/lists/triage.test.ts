import { expect, test } from 'vitest'
import { Author, Forge } from '../../../sandbox/forge.ts'
import { commandRecords } from '../../../src/app/commands/all'
import { myTurnInOrder, patchList, turnCount } from '../../../src/app/lists/patch-list'
import { TreeNode } from '../../../src/app/lists/tree-node'
import { autorun } from '../../../src/system/reactive'
import { open, project } from '../../support/host'
import { menuOf } from '../../support/menus'
import { expand, findRow, outline } from '../../support/rows'

const files = { 'a.txt': 'a\n' }
const lines = (amount) => 'line\n'.repeat(amount)

/** Patches by a stranger, from their titles and changes, the oldest first. Then `onMain` is committed there. */
async function withPatches(changes, { onMain = [], prepare = (made) => void made, settings = {} } = {}) {
  const { maintainer, contributor } = project(files)
  const [forge, author, base] = [new Forge(maintainer), new Author('author'), maintainer.git('rev-parse', 'HEAD')]
  const [ids, heads] = [{}, {}]
  for (const [index, [title, change]] of Object.entries(changes).entries()) {
    heads[title] = forge.commit(author, title, base, { ...files, ...change })
    ids[title] = forge.patch(author, title, base, heads[title], { at: 1_750_000_000 + index })
  }
  prepare({ forge, author, base, ids, heads, maintainer })
  forge.flush()
  maintainer.rad('patch', 'cache')
  for (const change of onMain) maintainer.commit('Apply a patch by hand', change)
  if (onMain.length > 0) maintainer.pushMain()
  const host = await open(maintainer, { settings })
  const list = patchList(host.app)
  const row = (label) => findRow(list.rows(), label)
  return {
    ...{ ...host, maintainer, contributor, ids, list, row },
    labels: () => outline(list.rows()),
    /** As a view passes them. */
    select: (...labels) => labels.map((label) => new TreeNode(row(label), undefined, () => undefined)),
    stored: (title) => host.repository.patches.get(ids[title]),
    announcements: () => host.log.lines.filter((line) => /rad sync .*--announce/.test(line)).length,
  }
}

const three = { One: { one: lines(9) }, Two: { two: lines(1) }, Three: { three: lines(5) } }

test('the list tells its patches apart by heading and icon, and the badge and the next patch agree with it', async () => {
  const host = await withPatches(
    {
      ...{ Plain: { plain: '1' }, Clashing: { 'a.txt': 'theirs\n' }, Broken: { broken: '1' } },
      ...{ Accepted: { accepted: '1' }, Revised: { revised: '1' }, Landed: { landed: '1' }, Asking: { asking: '1' } },
      ...{ Original: { same: '1\n' }, Duplicate: { same: '1\n' } },
    },
    {
      onMain: [{ 'a.txt': 'main\n', landed: '1' }],
      prepare({ forge, author, base, ids, heads, maintainer }) {
        const [builder, oid] = [new Author('builder'), forge.commit(author, 'Mend', base, { ...files, revised: '2' })]
        forge.run(builder, heads.Broken, 'Failed')
        maintainer.rad('follow', builder.nid)
        const revision = { type: 'revision', description: '', base, oid }
        forge.entry('patch', ids.Revised, author, [revision], { related: [base, oid] })
        const mention = { type: 'revision.comment', revision: ids.Asking, body: 'Is this right, @maintainer?' }
        forge.entry('patch', ids.Asking, author, [mention])
      },
    },
  )
  const { app, row, ids, maintainer } = host
  expect(turnCount(app), 'the badge, before git has said what has landed').toBe(0)
  expect(row('Your Turn').description).toBe('checking…')

  for (const [id, verdict] of [
    [ids.Accepted, 'accept'],
    [ids.Revised, 'reject'],
  ])
    maintainer.act(id, { type: 'review', revision: id, verdict })
  await expect.poll(host.labels).toEqual([
    {
      'Your Turn': [
        { 'Ready to merge': ['Accepted'] },
        { 'Changed since your review': ['Revised'] },
        { 'You were mentioned': ['Asking'] },
        { 'Not reviewed yet': ['Duplicate', 'Original', 'Broken', 'Clashing', 'Plain'] },
      ],
    },
    { 'Already Landed': ['Landed'] },
  ])
  const icons = () => Object.fromEntries(Object.keys(ids).map((title) => [title, row(RegExp(`^${title}$`)).look.icon]))
  await expect.poll(icons).toEqual({
    ...{ Plain: 'git-pull-request', Clashing: 'warning', Broken: 'error', Accepted: 'pass-filled' },
    ...{ Revised: 'request-changes', Landed: 'check-all', Asking: 'mention', Original: 'copy', Duplicate: 'copy' },
  })
  expect(row('Your Turn').description).toBe('8')
  expect(turnCount(app)).toBe(8)
  const listed = row('Your Turn').rows.flatMap(({ rows }) => rows.map(({ id }) => id))
  expect((await myTurnInOrder(app)).map(({ id }) => id)).toEqual(listed)

  expect(row('Original').description).toContain('same change as “Duplicate”')
  expect(row('Duplicate').tooltip).toContain('Same change as “Original”')
  expect(findRow(await expand(row('Duplicate')), 'Same change').operand.id).toBe(ids.Original)
})

test('markAllAsMerged marks the landed patches that are shown, and markAsMerged refuses one that has not landed', async () => {
  const host = await withPatches({ ...three, Other: { other: '1' } }, { onMain: Object.values(three) })
  const { ui, row, list, stored, maintainer } = host
  const main = maintainer.storageGit('rev-parse', 'main')
  await expect.poll(() => row('Already Landed')?.description).toBe('3')
  expect(menuOf('patches', row('Already Landed'))).toContain('markAllAsMerged')
  const stranger = await open(host.contributor)
  const theirGroup = () => findRow(patchList(stranger.app).rows(), 'Already Landed')
  await expect.poll(theirGroup).toMatchObject({ flags: [] })

  list.query.value = 'one'
  ui.answer(true)
  await host.run('markAllAsMerged', row('Already Landed'))
  expect(stored('One').status).toBe('merged')
  expect(stored('Two').status, 'the one that the filter hid').toBe('open')

  list.query.value = ''
  ui.answer(true)
  await host.run('markAsMerged', host.select('Other', 'Two'))
  expect(stored('Two').status).toBe('merged')
  expect(ui.told.at(-1).message).toBe(
    'Marked 1 of 2 patches as merged. Could not mark “Other” as merged. main does not have all of its changes.',
  )

  ui.answer(false)
  await host.run('markAllAsMerged')
  expect(ui.asked.at(-1)).toMatchObject({ text: 'Mark 1 patch as merged?', detail: expect.stringContaining('Three') })
  expect(stored('Three').status, 'after a no').toBe('open')
  expect(maintainer.storageGit('rev-parse', 'main')).toBe(main)
})

test('a landed patch stays in its group while git judges a new main, and leaves it once its change is reverted', async () => {
  const { row, repository, maintainer, ids } = await withPatches({ One: three.One }, { onMain: [three.One] })
  await expect.poll(() => row('Already Landed')).toBeDefined()
  const seen = new Set()
  const watching = autorun(() => seen.add(repository.turns.hasLanded(repository.patches.get(ids.One))))
  maintainer.commit('Meanwhile', { other: '1' })
  maintainer.pushMain()
  await repository.reader.refresh()
  await repository.mergeFacts.settle()
  watching.dispose()
  expect([...seen]).toEqual([true])

  maintainer.commit('Revert', { one: null })
  maintainer.pushMain()
  await expect.poll(() => row('Your Turn')?.description).toBe('1')
})

test('several patches are archived with one question, progress and one announcement', async () => {
  const { ui, run, select, stored, announcements, repository } = await withPatches(three)
  const steps = []
  ui.onStep = (message) => steps.push(`${message}, ${announcements()} announced`)
  ui.answer(true)
  await run('archivePatch', select('One', 'Not reviewed yet', 'Two'))

  expect(ui.asked).toEqual([{ text: 'Archive 2 patches?', detail: '• One\n• Two', button: 'Archive' }])
  expect(steps).toEqual(['1 of 2, “One”, 0 announced', '2 of 2, “Two”, 0 announced'])
  expect(ui.told).toMatchObject([{ type: 'mention', message: 'Archived 2 patches.' }])
  expect(Object.keys(three).filter((title) => stored(title).status === 'archived')).toEqual(['One', 'Two'])
  await expect.poll(() => repository.announcer.state.value.type).toBe('local')
  expect(announcements()).toBe(1)
})

test('Cancel stops after the patch that is being written, and what was done is announced', async () => {
  const { ui, run, select, stored, announcements } = await withPatches(three)
  ui.onStep = (message, cancel) => cancel()
  ui.answer(true)
  await run('draftizePatch', select('One', 'Two', 'Three'))
  expect(Object.keys(three).filter((title) => stored(title).status === 'draft')).toEqual(['One'])
  expect(ui.told).toMatchObject([
    { type: 'inform', message: 'Changed 1 of 3 patches to Draft. You cancelled, so 2 patches stayed unchanged.' },
  ])
  await expect.poll(announcements).toBe(1)
})

test('a patch that fails is named and stops no other, and Retry takes it alone', async () => {
  const { maintainer, contributor } = project()
  const [theirs, own] = [maintainer.openPatch('One', { one: '' }), contributor.openPatch('Own', { own: '' })]
  const { ui, run, refOf, repository } = await open(contributor)
  ui.answer(true)
  await run('archivePatch', [refOf(theirs.id), refOf(own.id)])
  expect(repository.patches.get(own.id).status).toBe('archived')
  expect(ui.told).toMatchObject([
    { type: 'warn', message: expect.stringMatching(/^Archived 1 of 2 patches\. Could not archive “One”\. Only /) },
  ])
  await ui.press('Retry')
  expect(ui.told.at(-1).message).toMatch(/^Archived 0 of 1 patch\. Could not archive “One”/)
})

test('a label that only some of the patches have stays, unless it is ticked or removed', async () => {
  const { ui, run, select, stored, maintainer, ids, patch } = await withPatches(three)
  maintainer.act(ids.One, { type: 'label', labels: ['both', 'kept', 'removed', 'spread'] })
  maintainer.act(ids.Two, { type: 'label', labels: ['both'] })
  await patch(ids.Two)
  ui.answer(['spread', 'Remove removed'])
  await run('editLabels', select('One', 'Two'))
  expect(ui.asked[0].choices.filter(({ picked }) => picked)).toMatchObject([{ label: 'both' }])
  expect(stored('One').labels).toEqual(['kept', 'spread'])
  expect(stored('Two').labels).toEqual(['spread'])
})

test('changeSelectedPatches offers what applies to some of a mixed selection, and does it to those', async () => {
  const { ui, run, select, row, stored, ids, maintainer } = await withPatches(three)
  await run('setPatchAside', select('One', 'Two'))
  expect(row('Set Aside').rows).toHaveLength(2)

  ui.answer('Bring Back')
  await run('changeSelectedPatches', select('Three', 'Set Aside', 'One'))
  expect(ui.asked[0].choices.find(({ label }) => label === 'Bring Back').description).toBe('applies to 1 of them')
  expect(row('Set Aside').rows).toMatchObject([{ label: 'Two' }])

  ui.answer('Edit Assignees…', ['maintainer'])
  await run('changeSelectedPatches', select('One', 'Three'))
  for (const title of ['One', 'Three']) expect(stored(title).assignees, title).toEqual([maintainer.peer.nid])

  await run('copyPatchId', select('One', 'Three'))
  expect(ui.clipboard).toBe(`${ids.One}\n${ids.Three}`)
  for (const [name] of Object.entries(commandRecords).filter(([, { several }]) => several))
    await expect(run(name, select('Your Turn', 'Set Aside')), name).rejects.toThrow('None of the selected rows')
})

test('testAndMergePatches asks once, and its patches wait in the merge queue and not in Your Turn', async () => {
  const settings = { 'ci.testCommand': 'sleep 600' }
  const { app, ui, run, select, labels, row } = await withPatches(three, { settings })
  ui.answer(true)
  await run('testAndMergePatches', select('One', 'Two'))
  expect(ui.asked).toMatchObject([{ text: 'Test and merge 2 patches?' }])
  await expect
    .poll(labels)
    .toEqual([{ 'Merge Queue': ['One', 'Two'] }, { 'Your Turn': [{ 'Not reviewed yet': ['Three'] }] }])
  await expect.poll(() => turnCount(app)).toBe(1)
  expect(menuOf('patches', row('One'))).not.toContain('testAndMergePatches')
  await expect.poll(() => row('One').description).toMatch(/^testing/)
})

test('sortPatches orders a group by age, by size or by activity', async () => {
  const { ui, run, row, list } = await withPatches(three)
  const titles = () => row('Not reviewed yet').rows.map(({ label }) => label)
  const sortBy = (order) => (ui.answer(order), run('sortPatches'))
  await sortBy('Age')
  expect(titles()).toEqual(['One', 'Two', 'Three'])
  await sortBy('Size')
  await expect.poll(titles).toEqual(['Two', 'Three', 'One'])
  expect(row('Three').description).toContain('5 lines')
  expect(list.message()).toContain('Sorted by size')
  await sortBy('Activity')
  expect(titles()).toEqual(['Three', 'Two', 'One'])
})
