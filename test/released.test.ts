import { execFileSync } from 'node:child_process'
import { globSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Checkout } from '../sandbox/checkout.ts'
import { Peer } from '../sandbox/peer.ts'
import { Sandbox } from '../sandbox/sandbox.ts'
import { DeletedMarks } from '../src/saved/deleted'
import { statesOf } from '../src/writing/merging/file-states'
import { openConflict } from '../src/writing/merging/resolution'
import { openBox } from './support/merging'

// The archive holds the extension's data, Radicle's storage and a working copy, as the code of release 1.1.1, commit
// 6b13244, left them. Main has changed a.txt and b.txt, with which two of the patches conflict.
const fixtures = join(import.meta.dirname, 'fixtures', 'release-1.1.1')
const sample = JSON.parse(readFileSync(join(fixtures, 'sample.json'), 'utf8'))

async function restored() {
  const sandbox = new Sandbox()
  onTestFinished(() => sandbox.close())
  sandbox.env.RAD_KEYGEN_SEED = sample.seed
  const peer = new Peer(sandbox, 'maintainer')
  execFileSync('tar', ['xzf', join(fixtures, 'stored.tar.gz')], { cwd: sandbox.root })
  for (const objects of ['scratch/*/objects', 'resolving/v1/*/*/*/.git/objects'])
    for (const file of globSync(join(sandbox.root, 'data', objects, 'info', 'alternates')))
      writeFileSync(file, readFileSync(file, 'utf8').replaceAll(sample.root, sandbox.root))
  const maintainer = Checkout.adopt(peer, 'sample')
  return { maintainer, ...(await openBox(maintainer)) }
}

describe('what 1.1.1 stored opens whole:', () => {
  test('a patch that was set aside', async () => {
    const { repository, patch } = await restored()
    const [aside, other] = [await patch(sample.aside), await patch(sample.resolving)]
    await expect.poll(() => repository.turns.aside.isRead.value).toBe(true)
    expect(repository.turns.isMine(aside), 'the one set aside').toBe(false)
    expect(repository.turns.isMine(other), 'another').toBe(true)
  })

  test('the marks of a deleted patch and a deleted issue', async () => {
    const { repository, dataDir, maintainer } = await restored()
    await repository.refreshAll()
    const marks = async (kind) => [
      ...(await new DeletedMarks(dataDir, maintainer.peer.nid, sample.rid, kind).read()).keys(),
    ]
    expect(await marks('patch')).toEqual([sample.deleted])
    expect(await marks('issue')).toEqual([sample.deletedIssue])
    expect(repository.patches.all.value.map(({ title }) => title).sort()).toEqual([
      'Being resolved',
      'Resolved',
      'Set aside',
    ])
  })

  test('the last merge method, and an edited message', async () => {
    const { repository, show } = await restored()
    expect((await show(sample.aside)).method).toBe('squash')
    expect(await repository.mergeChoices.message(sample.aside, 'squash')).toBe(
      'Sample squash message\n\nEdited in the box.',
    )
  })

  test('a conflict of which one file is answered', async () => {
    const conflict = await openConflict((await restored()).repository, sample.resolving)
    expect(await statesOf(conflict)).toMatchObject([
      { file: { path: 'a.txt' }, state: 'staged' },
      { file: { path: 'b.txt' }, state: 'open' },
    ])
    expect(readFileSync(join(conflict.worktree.dir, 'a.txt'), 'utf8')).toBe('Sample answer\n')
  })

  test('a resolved conflict, which then lands', async () => {
    const { maintainer, merge } = await restored()
    await merge(sample.resolved, 'squash')
    expect(maintainer.storageGit('show', 'main:a.txt')).toBe('Sample answer')
  })

  test('the patch of a branch that has an upstream of its own', async () => {
    const { copy } = await restored()
    await expect.poll(() => copy.head.value).toMatchObject({ branch: 'own-upstream', patch: sample.aside })
  })

  test('a draft', async () => {
    const { drafts, refOf } = await restored()
    await drafts.ready
    expect(drafts.get(refOf(sample.aside), { type: 'comment', revision: sample.aside }).content.text).toBe(
      'Sample draft',
    )
  })
})
