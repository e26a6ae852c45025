import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { watchDrafts } from '../../src/app/tasks/drafts'
import { didOf } from '../../src/model/ids'
import { open, project } from '../support/host'

/** The maintainer's window, with a contributor's patch "Change". */
async function withPatch() {
  const made = project()
  const { id } = made.contributor.openPatch('Change', { one: '' })
  return { ...made, id, host: await open(made.maintainer) }
}

test('draftizePatch, archivePatch and openPatch set a patch’s status', async () => {
  const { host, id } = await withPatch()
  for (const [name, status] of Object.entries({
    draftizePatch: 'draft',
    archivePatch: 'archived',
    openPatch: 'open',
  })) {
    await host.run(name, id)
    expect((await host.patch(id)).status, name).toBe(status)
  }
  await expect(host.run('openPatch'), 'with no patch that is not open').rejects.toMatchObject({ code: 'invalid' })
})

test('closeIssue, reopenIssue and closeIssueAsSolved set an issue’s status', async () => {
  const { maintainer } = project()
  const id = maintainer.openIssue('Broken', 'It is.')
  const host = await open(maintainer)
  const states = {
    closeIssue: { status: 'closed', reason: 'other' },
    reopenIssue: { status: 'open' },
    closeIssueAsSolved: { status: 'closed', reason: 'solved' },
  }
  for (const [name, state] of Object.entries(states)) {
    await host.run(name, id)
    expect(maintainer.show(id, 'issue').state, name).toEqual(state)
  }
})

test('editLabels asks for the first label, and then offers those in use', async () => {
  const { host, id } = await withPatch()
  host.ui.answer('A patch', 'Change', 'bug')
  await host.run('editLabels')
  expect((await host.patch(id)).labels).toEqual(['bug'])
  host.ui.answer(['New label…'], 'ui')
  await host.run('editLabels', id)
  expect((await host.patch(id)).labels).toEqual(['ui'])
})

test('editAssignees takes someone known, and someone else by a DID', async () => {
  const { host, id, maintainer } = await withPatch()
  const other = 'z6MkoeoJRgbWQJ57EGkqzp7Pz3SdPLkdvVSWftHdfWJeqvRQ'
  host.ui.answer(['maintainer', 'Someone else…'], ` ${didOf(other)} `)
  await host.run('editAssignees', id)
  expect((await host.patch(id)).assignees.toSorted()).toEqual([maintainer.peer.nid, other].sort())
})

test('viewPatchDetails finds a patch by its web link, and previewPatch only previews', async () => {
  const { host, id, maintainer } = await withPatch()
  const subject = { type: 'cob', rid: maintainer.rid, kind: 'patch', id }
  host.ui.answer({ typed: `https://explorer.example/nodes/seed.example/${maintainer.rid}/patches/${id}` })
  await host.run('viewPatchDetails')
  await host.run('previewPatch', id)
  expect(host.ui.shown).toEqual([
    { type: 'showPage', what: [subject] },
    { type: 'previewPage', what: [subject] },
  ])
})

test('showDrafts leads to each kind of draft, and gives a copy of one whose patch is gone', async () => {
  const { host, id, maintainer } = await withPatch()
  const { rid, path: root } = maintainer
  await expect(host.run('showDrafts')).rejects.toThrow('You have no unsent drafts.')
  const show = async (owner, place, text) => {
    host.drafts.save(owner, place, { text })
    host.ui.answer(text)
    await host.run('showDrafts')
    return host.ui.shown.at(-1).what
  }
  const comment = { type: 'comment', revision: id }
  expect(await show(host.refOf(id), comment, 'On the patch')).toEqual([
    { type: 'cob', ...host.refOf(id) },
    { compose: comment },
  ])
  expect(await show(host.refOf('', 'issue'), { type: 'new' }, 'An issue')).toEqual([{ type: 'new-issue', rid }])
  expect(await show(host.refOf('topic'), { type: 'new' }, 'A patch')).toEqual([
    { type: 'new-patch', rid, root, branch: 'topic' },
  ])
  expect(await show(host.refOf(id), { type: 'revision', branch: 'topic' }, 'A note')).toEqual([
    { type: 'new-patch', rid, root, branch: 'topic', patch: id },
  ])
  const gone = host.refOf('0'.repeat(40))
  expect(await show(gone, comment, 'Orphaned')).toEqual(['Orphaned'])
  host.ui.press('Discard Draft')
  expect(host.drafts.of(gone)).toEqual([])
})

test('the person is told when drafts cannot be saved, when they can again, and of a damaged one', async () => {
  const { host, id } = await withPatch()
  const watch = watchDrafts(host.app)
  onTestFinished(() => watch.dispose())
  const [folder, told] = [join(host.dataDir, 'drafts'), () => host.ui.told.at(-1)?.message]
  rmSync(folder, { recursive: true, force: true })
  writeFileSync(folder, '')
  host.drafts.save(host.refOf(id), { type: 'comment', revision: id }, { text: 'Kept' })
  await expect.poll(told).toContain('Drafts cannot be saved to disk')
  rmSync(folder)
  await expect.poll(told).toBe('Drafts are saved to disk again')

  mkdirSync(join(folder, 'v1'), { recursive: true })
  writeFileSync(join(folder, 'v1', 'cut.json'), '{ "text": "Half')
  await expect.poll(told).toContain('A draft’s file is damaged')
  await host.ui.press('Open File')
  expect(host.ui.shown.at(-1)).toEqual({ type: 'showFile', what: [expect.stringMatching(/cut\.json.*damaged$/)] })
})
