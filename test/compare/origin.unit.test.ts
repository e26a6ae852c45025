import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { shallowRef } from '@vue/reactivity'
import { expect, test } from 'vitest'
import { Diffs } from '../../src/compare/diffs'
import { landedSpan } from '../../src/compare/landed-span'
import { originOfLine } from '../../src/compare/line-threads'
import { blameLine } from '../../src/git/blame'
import { Git } from '../../src/git/git'
import { mergedWithin, patchesThatBrought } from '../../src/state/origins'
import { PatchChanges } from '../../src/state/patch-changes'
import { Runner } from '../../src/system/runner'
import { Scheduler } from '../../src/system/scheduler'
import { newLog, newSandbox } from '../support/host'

/** A repository in which git itself does what another client would, with patches as plain values. */
function history() {
  const sandbox = newSandbox()
  const dir = sandbox.folder('work')
  let [email, time] = ['maintainer', 1e9]
  const git = (...args) => {
    const settings = ['-c', 'user.name=Sample', '-c', `user.email=${email}@example.com`]
    const env = { ...sandbox.env, GIT_AUTHOR_EMAIL: `${email}@example.com`, GIT_AUTHOR_DATE: `${time++} +0000` }
    return execFileSync('git', [...settings, ...args], { cwd: dir, env, stdio: 'pipe' })
      .toString()
      .trim()
  }
  const head = (name = 'HEAD') => git('rev-parse', name)
  const commit = (message, files) => {
    for (const [path, text] of Object.entries(files)) writeFileSync(join(dir, path), text)
    git('add', '--all')
    git('commit', '--message', message)
    return head()
  }
  git('init', '--initial-branch=main')
  const start = commit('Start', { a: 'start\n' })

  const storage = Git.bare(new Runner(newLog(), sandbox.env, new Scheduler()), join(dir, '.git'))
  const all = shallowRef([])
  const repository = {
    storage,
    patches: { all },
    changes: new PatchChanges({ storage, patches: all, reads: () => 1, log: newLog() }),
    targetBranchOf: (patch) => patch.targetBranch ?? 'main',
  }
  const propose = (title, steps, { from = start, base = start, ...more } = {}) => {
    email = 'contributor'
    git('switch', '--detach', from)
    const ids = steps.map((files, index) => commit(`${title} ${index + 1}`, files))
    email = 'maintainer'
    git('switch', 'main')
    const id = String(all.value.length + 1).repeat(40)
    const revisions = [{ id, author: 'author', at: time, base, head: ids.at(-1) }]
    const patch = { id, title, author: 'author', status: 'open', revisions, merges: [], ids, head: ids.at(-1), ...more }
    all.value = [...all.value, patch]
    return patch
  }
  const record = (patch, as = head()) =>
    Object.assign(patch, { status: 'merged', mergedRevision: patch.id, merges: [{ revision: patch.id, commit: as }] })
  const originsOf = (id) => patchesThatBrought(repository, id)
  const titleAt = async (name) => (await originsOf(head(name)))[0]?.patch.title
  const landedDiff = async (patch) => {
    const span = await landedSpan({ storage, patches: all.value, target: head('main'), originsOf }, patch)
    return git('diff', span.base, span.head)
  }
  const diffs = new Diffs(storage, sandbox.folder('scratch'))
  return { git, head, commit, start, propose, record, originsOf, titleAt, landedDiff, repository, diffs }
}

const twoCommits = [{ a: 'changed\n' }, { b: 'added\n' }]
const resolving = ({ git, commit }, command, message) => {
  expect(() => git(...command)).toThrow()
  commit(message, { a: 'changed\nand kept\n' })
}

test.each([
  ['a merge commit', false, ({ git }, patch) => (git('merge', patch.head), patch.head)],
  ['a rebase', false, ({ git }, patch) => void git('cherry-pick', ...patch.ids)],
  ['a squash', false, ({ git, commit }, patch) => (git('merge', '--squash', patch.head), commit('Other words', {}))],
  [
    'a merge commit with a conflict',
    true,
    (made, patch) => (resolving(made, ['merge', patch.head], 'Merge'), patch.head),
  ],
  [
    'a squash with a conflict',
    true,
    (made, patch) => resolving(made, ['merge', '--squash', patch.head], 'Other words'),
  ],
  [
    'a rebase with a conflict',
    true,
    (made, { ids }) => (resolving(made, ['cherry-pick', ids[0]], 'Wanted 1'), void made.git('cherry-pick', ids[1])),
  ],
])('after %s, the commits lead to the patch, and the patch to what landed', async (_, conflicts, land) => {
  const made = history()
  const patch = made.propose('Wanted', twoCommits)
  made.propose('Rival', [{ a: 'otherwise\n', b: 'rival\n' }])
  const before = made.commit('Meanwhile', conflicts ? { a: 'and kept\n' } : { c: 'meanwhile\n' })
  made.record(patch, land(made, patch))
  const landed = made.git('rev-list', `${before}..main`).split('\n')
  const change = made.git('diff', before, 'main')
  made.commit('Later', { a: 'later\n' })

  for (const id of landed) expect(await made.titleAt(id)).toBe('Wanted')
  expect(await made.titleAt(before)).toBeUndefined()
  expect(await made.titleAt('main')).toBeUndefined()
  expect(await made.landedDiff(patch)).toBe(change)
})

test('a reworded copy leads to its patch though no merge was recorded, but not to a backport', async () => {
  const { propose, git, titleAt, record, start } = history()
  git('branch', 'release', start)
  const backport = propose('Backport', twoCommits, { targetBranch: 'release' })
  record(backport, backport.head)
  git('cherry-pick', propose('Wanted', twoCommits).ids[1])
  git('commit', '--amend', '--reset-author', '--message', 'Other words')
  expect(await titleAt('main')).toBe('Wanted')
})

test('a patch that was marked as merged at another’s commit, or names too old a base, did not bring it', async () => {
  const { propose, git, commit, record, titleAt, repository } = history()
  const marked = propose('Marked', [{ a: 'changed\n' }])
  git('cherry-pick', marked.head)
  const unrelated = commit('Unrelated', { a: 'unrelated\n' })
  record(marked)
  propose('Old base', [{ b: 'added\n' }], { from: unrelated })
  expect(await titleAt(unrelated)).toBeUndefined()
  expect(await mergedWithin(repository, { from: undefined, to: unrelated })).toEqual([])
})

test('what a merge commit brought is known whatever base the patch names', async () => {
  const { propose, git, commit, record, landedDiff } = history()
  const patch = propose('Old base', twoCommits, { from: commit('Direct', { c: 'direct\n' }) })
  git('merge', '--no-ff', patch.head)
  expect(await landedDiff(record(patch, patch.head))).toBe(git('diff', 'main^', 'main'))
})

test.each(['fast-forward', 'squash'])('each patch of a stack keeps its own lines after a %s', async (method) => {
  const made = history()
  const lower = made.propose('Lower', [{ 'lö "w".txt': 'lower one\n' }, { b: 'lower two\n' }])
  const upper = made.propose('Upper', [{ c: 'upper\n' }], { from: lower.head })
  made.git('merge', method === 'squash' ? '--squash' : '--ff-only', upper.head)
  if (method === 'squash') made.commit(`Upper\n\nPatch: ${upper.id}`, {})
  for (const patch of [lower, upper]) made.record(patch, method === 'squash' ? made.head() : patch.head)

  const titleOf = async (path) => {
    const blamed = await blameLine(made.repository.storage, made.head(), path, 1)
    return (await originOfLine(made.diffs, await made.originsOf(blamed.commit), blamed)).patch.title
  }
  expect(await titleOf('lö "w".txt')).toBe('Lower')
  expect(await titleOf('c')).toBe('Upper')
  expect(await made.landedDiff(upper)).toBe(made.git('diff', lower.head, upper.head))
  expect(await made.landedDiff(lower)).toBe(made.git('diff', made.start, lower.head))
})
