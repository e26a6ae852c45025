import { writeFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Author, Forge } from '../../sandbox/forge.ts'
import { numbered } from '../../sandbox/sample-text.ts'
import { onPath } from '../../sandbox/toolchain/programs.ts'
import { carry, linesAt, trackComment } from '../../src/compare/comment-tracking'
import { treeOnBase } from '../../src/compare/trial-merge'
import { changedFiles } from '../../src/git/changes'
import { open, project } from '../support/host'

test('threads follow an insertion and a rename, and are outdated by a rewrite and a deletion', async () => {
  const { maintainer, contributor } = project()
  const files = Object.fromEntries(
    ['moved', 'rewritten', 'renamed', 'deleted'].map((name) => [name, numbered(9, name)]),
  )
  const { id, head } = contributor.openPatch('Change', files)
  contributor.commit('Revise', {
    moved: `new\nnew\n${files.moved}`,
    rewritten: files.rewritten.replace('n 5', 'n five'),
    renamed: null,
    other: files.renamed,
    deleted: null,
  })
  contributor.revise(id)
  const { repository, patch } = await open(maintainer)
  const current = await patch(id)
  const places = {}
  for (const path of Object.keys(files)) {
    const location = { commit: head, path, side: 'new', lines: { first: 5, last: 5 } }
    const { revision, spot, outdated } = await trackComment(repository.diffs, current, current.revisions[0], location)
    places[path] = {
      revision: current.revisions.indexOf(revision) + 1,
      at: `${spot.path}:${spot.lines.first}`,
      outdated,
    }
  }
  expect(places).toEqual({
    moved: { revision: 2, at: 'moved:7', outdated: false },
    rewritten: { revision: 1, at: 'rewritten:5', outdated: true },
    renamed: { revision: 2, at: 'other:5', outdated: false },
    deleted: { revision: 1, at: 'deleted:5', outdated: true },
  })
})

test('a thread finds a file whose name Radicle stores in another Unicode form', async () => {
  const [path, { maintainer, contributor }] = ['cafe\u0301.txt', project()]
  const { id, head } = contributor.openPatch('Change', { [path]: 'one\n' })
  contributor.comment(id, 'Here', {
    location: { commit: head, path, new: { type: 'lines', range: { start: 1, end: 2 } } },
  })
  const { repository, patch } = await open(maintainer)
  const current = await patch(id)
  const [revision] = current.revisions
  const { spot } = await trackComment(repository.diffs, current, revision, revision.comments[0].location)
  expect(spot.path).toBe(path)
  expect(await linesAt(repository.diffs, spot)).toEqual(['one'])
})

test('through real commits and renames, a carried thread sits on identical text', async () => {
  const { maintainer } = project()
  const [forge, author, base] = [new Forge(maintainer), new Author('sample'), maintainer.git('rev-parse', 'HEAD')]
  const line = fc.oneof(fc.constantFrom('', '}', 'return x'), fc.lorem({ maxCount: 4 }))
  const edits = fc.array(fc.tuple(fc.nat(30), fc.nat(3), fc.array(line, { maxLength: 3 })), { maxLength: 4 })
  const cases = fc
    .sample(fc.tuple(fc.array(line, { minLength: 30, maxLength: 30 }), edits, fc.boolean()), 40)
    .map(([before, changes, renamed]) => {
      const after = [...before]
      for (const [at, removed, added] of changes) after.splice(at, removed, ...added)
      const from = forge.commit(author, 'Before', base, { old: before.join('\n') })
      return { before, from, to: forge.commit(author, 'After', from, { [renamed ? 'new' : 'old']: after.join('\n') }) }
    })
  forge.flush()
  const { diffs } = (await open(maintainer)).repository
  let carried = 0
  for (const { before, from, to } of cases) {
    for (let first = 1; first < 30; first++) {
      const spot = await carry(diffs, { commit: from, path: 'old', lines: { first, last: first + 1 } }, to)
      if (!spot) continue
      carried++
      expect(await linesAt(diffs, spot)).toEqual(before.slice(first - 1, first + 1))
    }
  }
  expect(carried).toBeGreaterThan(700)
})

async function rebased(onMain, inPatch) {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', {
    'a.txt': numbered(20).replace('line 18', 'eighteen'),
    'b.txt': 'b\n',
  })
  const host = await open(maintainer)
  for (const path of ['a.txt', 'b.txt']) await host.viewed.set(host.repository.diffs, await host.patch(id), path, true)
  maintainer.commit('Meanwhile', onMain)
  maintainer.pushMain()
  contributor.git('pull', '--rebase', '--strategy-option=theirs', 'rad', 'main')
  contributor.commit('Revise', inPatch)
  contributor.revise(id)
  return { maintainer, host, patch: await host.patch(id) }
}

const rebasedAndRevised = () => rebased({ 'a.txt': `top\n${numbered(20)}`, 'c.txt': 'c\n' }, { 'b.txt': 'B\n' })

test('after a rebase only the author’s change is compared, without writing to storage', async () => {
  const { maintainer, host, patch } = await rebasedAndRevised()
  const objects = maintainer.storageGit('count-objects')
  const [first, second] = patch.revisions
  const scratch = await host.repository.diffs.scratch()
  const { tree, conflicts } = await treeOnBase(host.repository.diffs, first, second.base)
  expect(await changedFiles(scratch, tree, second.head)).toMatchObject([{ path: 'b.txt' }])
  expect(conflicts).toEqual([])
  expect(maintainer.storageGit('count-objects')).toBe(objects)
})

test('after a rebase only the file that the author changed is no longer viewed', async () => {
  const { maintainer, patch } = await rebasedAndRevised()
  const reopened = await open(maintainer)
  await expect
    .poll(() => reopened.viewed.progress(reopened.repository.diffs, patch))
    .toEqual({ paths: new Set(['a.txt']), total: 2 })
})

test('a git too old for merge-tree compares across a rebase all the same', async () => {
  const { maintainer, patch } = await rebased({ 'c.txt': 'c\n' }, {})
  const bin = maintainer.peer.sandbox.folder('old-git')
  const usage = 'echo "usage: git merge-tree <base-tree> <branch1> <branch2>" >&2; exit 129'
  writeFileSync(`${bin}/git`, `#!/bin/sh\ncase "$*" in *--write-tree*) ${usage};; esac\nexec ${onPath('git')} "$@"\n`, {
    mode: 0o755,
  })
  const { repository } = await open(maintainer, { env: { PATH: `${bin}:${maintainer.peer.env.PATH}` } })
  const [first, second] = patch.revisions
  const { tree } = await treeOnBase(repository.diffs, first, second.base)
  expect(tree).toBe(await repository.storage.treeOf(second.head))
})

test('a comparison across a conflicting rebase names the file', async () => {
  const { host, patch } = await rebased({ 'a.txt': numbered(20).replace('line 18', 'XVIII') }, {})
  const { conflicts } = await treeOnBase(host.repository.diffs, patch.revisions[0], patch.revisions[1].base)
  expect(conflicts).toEqual(['a.txt'])
})
