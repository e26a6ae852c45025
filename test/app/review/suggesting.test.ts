import { expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { suggestChange } from '../../../src/app/tasks/suggesting'
import { open, project } from '../../support/host'
import { checkedOut, storedLocation, threadsShown } from '../../support/reviewing'

const suggestion = (code) => `\`\`\`suggestion\n${code}\n\`\`\``
const drafts = (host) => host.drafts.all.value.map(({ place, content }) => ({ ...place, text: content.text }))

test('suggestChange in an edited working file begins a draft on the patch’s lines', async () => {
  const { host, ui, file } = await checkedOut()
  ui.type(file, `local 1\nlocal 2\n${numbered(12)}`)
  ui.openPlain(file, 11, 12)
  await suggestChange(host.app)
  expect(drafts(host)).toMatchObject([
    { text: suggestion('line 9\nline 10'), pending: false, location: { lines: { first: 9, last: 10 } } },
  ])
})

test('suggestEdits adds each edit to the review once, or those in the selection', async () => {
  const { host, ui, file } = await checkedOut()
  ui.openPlain(file)
  await expect(host.run('suggestEdits')).rejects.toThrow('You have made no edit to this file.')
  ui.type(file, numbered(12).replace('line 5', 'five').replace('line 1', 'line 1\nadded'))
  ui.openPlain(file, 6, 6)
  await host.run('suggestEdits')
  expect(drafts(host)).toMatchObject([{ text: suggestion('five'), pending: true }])
  ui.openPlain(file)
  await host.run('suggestEdits')
  expect(drafts(host).map(({ text }) => text)).toEqual([suggestion('five'), suggestion('line 1\nadded')])
  await host.run('suggestEdits')
  expect(ui.told.at(-1).message).toBe('These edits are suggested already.')

  const [earlier] = host.drafts.all.value
  host.drafts.save(earlier.owner, earlier.place, { text: `Spell it out.\n${earlier.content.text}` })
  ui.type(file, numbered(12).replace('line 5', 'Five'))
  await host.run('suggestEdits')
  expect(
    drafts(host).map(({ text }) => text),
    'after the edit was corrected',
  ).toEqual([suggestion('line 1\nadded'), `Spell it out.\n\n${suggestion('Five')}`])
  ui.type(file, numbered(12).trimEnd())
  await expect(host.run('suggestEdits')).rejects.toThrow('the line break at the end of the file')
})

test('applySuggestion puts the chosen one where its lines are now, once, and only while it fits', async () => {
  const { maintainer, id, head, host, ui, file } = await checkedOut()
  const body = `${suggestion('ten')}\n\n${suggestion('zehn')}`
  const post = maintainer.comment(id, body, { location: storedLocation(head, 'a.txt', 10) })
  await host.patch(id)
  ui.type(file, `local\n${numbered(12)}`)
  const comment = async () => (await threadsShown(host, ui.openPlain(file)))[0].comments[0]
  expect(await comment()).toMatchObject({
    flags: 'posted;own;suggestion',
    body: expect.stringContaining('-line 10\n+ten'),
  })

  ui.answer('zehn')
  await host.run('applySuggestion', { id, post })
  expect(ui.openText(file)).toBe(`local\n${numbered(12).replace('line 10', 'zehn')}`)
  expect((await comment()).body).toContain('Suggested change 2 (applied)')
  await host.run('applySuggestion', { id, post, suggestion: 1 })
  expect(ui.told.at(-1).message).toBe('This suggestion has been applied already.')
  ui.type(file, numbered(12).replace('line 10', 'other'))
  await expect(host.run('applySuggestion', { id, post, suggestion: 0 })).rejects.toThrow('no longer fits')
})

test('applyAllSuggestions applies those that fit, and names the rest', async () => {
  const { maintainer, id, head, host, ui, file } = await checkedOut()
  const suggest = (line, body) => maintainer.comment(id, body, { location: storedLocation(head, 'a.txt', line) })
  suggest(2, suggestion('two\nand more'))
  suggest(2, suggestion('zwei'))
  suggest(6, `${suggestion('six')}\n${suggestion('sechs')}`)
  suggest(10, suggestion('ten'))
  await host.patch(id)
  await host.run('applyAllSuggestions', { id })
  const edited = numbered(12).replace('line 2', 'two\nand more').replace('line 10', 'ten')
  expect(ui.openText(file)).toBe(edited)
  expect(ui.unsavedFiles(file)).toEqual([])
  expect(ui.told.at(-1).message).toBe(
    'Applied 2 suggestions to your working files. Not applied: a.txt:2 (its lines have changed) and a.txt:6 (there are several to choose from).',
  )
  await host.run('applyAllSuggestions', { id })
  expect(ui.openText(file), 'after a second press').toBe(edited)
})

test('with no checkout, applySuggestion offers one, and the old side takes no suggestion', async () => {
  const { maintainer, contributor } = project()
  const { id, head } = contributor.openPatch('Change', { 'a.txt': numbered(12) })
  const post = contributor.comment(id, suggestion('ten'), { location: storedLocation(head, 'a.txt', 10) })
  const host = await open(maintainer)
  await host.run('applySuggestion', { id, post })
  expect(Object.keys(host.ui.told.at(-1).buttons)).toEqual(['Check Out Patch Branch'])
  await host.run('openFileDiff', { id, path: 'a.txt' })
  host.ui.select('old', 3)
  await expect(suggestChange(host.app)).rejects.toThrow('Select lines on the changed side')
})
