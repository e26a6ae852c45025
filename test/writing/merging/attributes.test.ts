import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { numbered } from '../../../sandbox/sample-text.ts'
import { project } from '../../support/host'
import { openBox } from '../../support/merging'

/** Both sides edit `path`, far apart or on the same line. */
function bothEdit(path, files, line = 'line 18', passphrase = '') {
  const { sandbox, maintainer, contributor } = project({ [path]: numbered(20), ...files }, passphrase)
  const { id } = contributor.openPatch('Change', { [path]: numbered(20).replace('line 2\n', 'patch\n') })
  maintainer.commit('Meanwhile', { [path]: numbered(20).replace(`${line}\n`, 'main\n') })
  maintainer.pushMain()
  return { sandbox, maintainer, id }
}

const rowConflicts = (box, id) => () => box.repository.mergeFacts.conflicts(box.repository.patches.get(id))

test('a file that a nested .gitattributes forbids to merge is a conflict, by every method and on the row', async () => {
  const { maintainer, id } = bothEdit('db/schema.lock', { 'db/.gitattributes': 'schema.lock -merge\n' })
  const box = await openBox(maintainer)
  for (const method of ['rebase', 'squash', 'merge'])
    expect((await box.show(id, method)).conflict.files, method).toEqual(['db/schema.lock'])
  await expect.poll(rowConflicts(box, id)).toBe(true)
})

test('a file that a nested .gitattributes merges by union lands with both sides', async () => {
  const { maintainer, id } = bothEdit('doc/NEWS', { 'doc/.gitattributes': 'NEWS merge=union\n' }, 'line 2')
  const box = await openBox(maintainer)
  await expect.poll(rowConflicts(box, id)).toBe(false)
  await box.merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main:doc/NEWS')).toContain('line 1\nmain\npatch\nline 3')
})

test('the person’s own attributes count in git’s order, and an open window follows them', async () => {
  const { sandbox, maintainer, id } = bothEdit('a.txt', {})
  writeFileSync(join(sandbox.root, 'attributes'), '*.txt -merge\n')
  maintainer.git('config', 'core.attributesFile', join(sandbox.root, 'attributes'))
  const box = await openBox(maintainer)
  await expect.poll(rowConflicts(box, id)).toBe(true)
  maintainer.write({ '.git/info/attributes': 'a.txt merge\n' })
  await expect.poll(rowConflicts(box, id)).toBe(false)
  expect((await box.show(id)).conflict).toBeUndefined()
})

/** A driver that is a script of the working copy's. It notes any passphrase that it can see, and prints to its output. */
function withDriver(passphrase = '') {
  const script = 'echo "ran $RAD_PASSPHRASE" >>.git/notes; echo noise; echo "driven $3" >"$1"; grep patch "$2" >>"$1"\n'
  const setUp = bothEdit('a.txt', { '.gitattributes': 'a.txt merge=own\n', 'drive.sh': script }, 'line 18', passphrase)
  setUp.maintainer.git('config', 'merge.own.driver', `sh ./drive.sh "%A" '%B' %P`)
  return { ...setUp, notes: join(setUp.maintainer.path, '.git', 'notes') }
}

test('a merge driver runs at the top of a trusted working copy, and never sees the passphrase', async () => {
  const passphrase = 'sample passphrase'
  const { maintainer, id, notes } = withDriver(passphrase)
  const ask = async () => ({ passphrase, remember: false })
  await (
    await openBox(maintainer, { ask, dataDir: maintainer.peer.sandbox.folder('with a space') })
  ).merge(id, 'rebase')
  expect(maintainer.storageGit('show', 'main:a.txt')).toBe('driven a.txt\npatch')
  expect(readFileSync(notes, 'utf8')).not.toContain(passphrase)
})

test('in a workspace that is not trusted, a file with a driver is a conflict and the driver does not run', async () => {
  const { maintainer, id, notes } = withDriver()
  const box = await openBox(maintainer, { host: { isTrusted: () => false } })
  expect((await box.show(id)).conflict.files).toEqual(['a.txt'])
  await expect.poll(rowConflicts(box, id)).toBe(true)
  expect(existsSync(notes)).toBe(false)
})
