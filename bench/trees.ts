import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Checkout } from '../sandbox/checkout.ts'
import { Author, Forge } from '../sandbox/forge.ts'

/** Forty files to a folder, in folders two deep. */
const pathOf = (index) => `part${Math.floor(index / 1000)}/unit${Math.floor(index / 40) % 25}/file${index}.txt`
const indexes = (count) => [...Array(count).keys()]

/** Thirty lines. `top` shifts them all, and `end` changes the last. */
const textOf = (index, top = '', end = 'end') =>
  `${top}${indexes(29)
    .map((line) => `line ${line} of file ${index}\n`)
    .join('')}${end}\n`

/** Writes commits with one process, and gives their ids. A `parent` is an id, or the number of an earlier one here. */
function importCommits(peer, cwd, commits) {
  const data = (text) => `data ${Buffer.byteLength(text)}\n${text}\n`
  const input = commits.map(({ parent, files }, index) => [
    `commit refs/imported\nmark :${index + 1}\ncommitter Sample <sample@example.com> 1750000000 +0000\n${data('Change')}`,
    `from ${typeof parent === 'number' ? `:${parent + 1}` : parent}\n`,
    files.map(([file, text]) => `M 100644 inline ${pathOf(file)}\n${data(text)}`).join(''),
  ])
  const marks = join(peer.home, 'marks')
  peer.run('git', ['fast-import', '--quiet', '--force', `--export-marks=${marks}`], {
    cwd,
    input: input.flat().join(''),
  })
  peer.run('git', ['update-ref', '-d', 'refs/imported'], { cwd })
  return readFileSync(marks, 'utf8').match(/\w{40}/g)
}

/** A repository of `size` files, and a line of later commits, none of them pushed. */
function repositoryOf(peer, size, changes) {
  const checkout = Checkout.init(peer, `files-${size}`, { file: 'sample\n' })
  const first = { parent: checkout.git('rev-parse', 'HEAD'), files: indexes(size).map((file) => [file, textOf(file)]) }
  const bases = importCommits(peer, checkout.path, [first, ...changes.map((files, parent) => ({ parent, files }))])
  return {
    checkout,
    bases,
    push: (commit) => checkout.git('push', '-o', 'no-sync', 'rad', `${commit}:refs/heads/main`),
    inStorage: (commits) => importCommits(peer, peer.storage(checkout.rid), commits),
  }
}

/**
 * Main gains six commits that each change an eighth of the files, in every folder. Each patch changes one file of its
 * own in six revisions, with a thread on each and a review of the first: `rebased` onto each commit, or `still`.
 */
export function longHistory(peer, size, patchesOfAKind) {
  const changes = indexes(6).map((step) =>
    indexes(size / 8).map((nth) => [nth * 8 + step, textOf(nth * 8 + step, '', `changed in step ${step}`)]),
  )
  const { checkout, bases, push, inStorage } = repositoryOf(peer, size, changes)
  push(bases[6])
  const [forge, author] = [new Forge(checkout), new Author('author')]
  const patch = (nth, baseOf) => {
    const file = nth * 8 + 7
    const versions = indexes(6).map((step) => ({
      parent: baseOf(step),
      files: [[file, textOf(file, 'added\n'.repeat(step + 1))]],
    }))
    let id, tip
    for (const [step, oid] of inStorage(versions).entries()) {
      const base = baseOf(step)
      const revise = { type: 'revision', description: 'Sample revision', base, oid }
      const revision = id
        ? forge.entry('patch', id, author, [revise], { parents: [tip], related: [base, oid] })
        : (id = forge.patch(author, `Sample patch ${nth}`, base, oid))
      const range = { start: step + 8, end: step + 9 }
      const location = { commit: oid, path: pathOf(file), new: { type: 'lines', range } }
      const comment = { type: 'revision.comment', revision, location, body: `Thread ${step + 1} of patch ${nth}.` }
      tip = forge.entry('patch', id, author, [comment], { parents: [revision] })
    }
    return { nth, target: { rid: checkout.rid, id, path: pathOf(file) } }
  }
  const rebased = indexes(patchesOfAKind).map((nth) => patch(nth, (step) => bases[step + 1]))
  const still = indexes(patchesOfAKind).map((nth) => patch(patchesOfAKind + nth, () => bases[6]))
  forge.flush()
  for (const { target } of [...rebased, ...still])
    checkout.act(target.id, { type: 'review', revision: target.id, verdict: 'accept' })
  return { checkout, rebased, still }
}

/** 100 open patches of three files each, among 2,000. Each of the `targets` conflicts with ten more of them. */
export function movingTarget(peer, moves) {
  const changes = indexes(moves).map((move) =>
    indexes(10).flatMap((nth) =>
      [0, 5, 6, 7, 8]
        .map((offset) => (nth * 10 + move) * 20 + offset)
        .map((file) => [file, textOf(file, '', 'theirs')]),
    ),
  )
  const { checkout, bases, push, inStorage } = repositoryOf(peer, 2000, changes)
  const [base, ...targets] = bases
  push(base)
  const [forge, author] = [new Forge(checkout), new Author('author')]
  const commits = indexes(100).map((nth) => ({
    parent: base,
    files: indexes(3).map((offset) => [nth * 20 + offset, textOf(nth * 20 + offset, '', 'ours')]),
  }))
  for (const [nth, head] of inStorage(commits).entries()) forge.patch(author, `Sample patch ${nth}`, base, head)
  forge.flush()
  checkout.rad('patch', 'cache')
  return { checkout, targets }
}

/** One patch of `length` commits among 2,000 files, each to a file of its own. Main has gone on in the same folders. */
export function longPatch(peer, length) {
  const change = indexes(50).map((nth) => [nth * 40 + 1, textOf(nth * 40 + 1, '', 'theirs')])
  const { checkout, bases, push, inStorage } = repositoryOf(peer, 2000, [change])
  const [base, target] = bases
  push(target)
  const commits = indexes(length).map((nth) => ({
    parent: nth === 0 ? base : nth - 1,
    files: [[nth * 2, textOf(nth * 2, '', 'ours')]],
  }))
  const forge = new Forge(checkout)
  forge.patch(new Author('author'), 'Sample patch', base, inStorage(commits).at(-1))
  forge.flush()
  checkout.rad('patch', 'cache')
  return { checkout }
}
