import { Checkout } from '../sandbox/checkout.ts'
import { Author, Forge } from '../sandbox/forge.ts'
import { Peer } from '../sandbox/peer.ts'

function emptyRepository(sandbox) {
  const checkout = Checkout.init(new Peer(sandbox, 'maintainer'), 'sample', { file: 'sample\n' })
  return { checkout, forge: new Forge(checkout), base: checkout.git('rev-parse', 'HEAD') }
}

const comment = (revision, index) => ({
  type: 'revision.comment',
  revision,
  body: `Sample comment ${index}, with \`code\`, *emphasis* and enough words to fill a line or two of the page.`,
})

/** Patches by ten authors, a fifth of them open, each with two comments and a finished CI job. */
export function manyPatches(sandbox, count) {
  const { checkout, forge, base } = emptyRepository(sandbox)
  const [authors, ci] = [Array.from({ length: 10 }, (_, index) => new Author(`author${index}`)), new Author('ci')]
  const open = []
  for (let index = 0; index < count; index++) {
    const [author, at] = [authors[Math.floor(index / 5) % 10], 1_750_000_000 + index * 60]
    const head = forge.commit(author, `Change ${index}`, base, { file: `sample ${index}\n` })
    const id = forge.patch(author, `Sample patch ${index}`, base, head, { at })
    let tip = forge.entry('patch', id, authors[(index + 1) % 10], [comment(id, 1)], { at })
    tip = forge.entry('patch', id, author, [comment(id, 2)], { at, parents: [tip] })
    if (index % 5 === 0) open.unshift({ id, author, tip })
    else
      forge.entry('patch', id, author, [{ type: 'lifecycle', state: { status: 'archived' } }], { at, parents: [tip] })
    forge.run(ci, head, index % 7 === 0 ? 'Failed' : 'Succeeded', { at })
  }
  forge.flush()
  checkout.rad('patch', 'cache')
  checkout.rad('follow', ci.nid)
  return { checkout, forge, open }
}

/** One patch with 50 revisions and 1,000 comments by 300 peers, and one with none. */
export function busyPatch(sandbox) {
  const { checkout, forge, base } = emptyRepository(sandbox)
  const peers = Array.from({ length: 300 }, (_, index) => new Author(`peer${index}`))
  const commit = (index) => forge.commit(peers[0], `Change ${index}`, base, { file: `sample ${index}\n` })
  const [quiet, busy] = ['Quiet', 'Busy'].map((title) => forge.patch(peers[0], title, base, commit(title)))
  let [tip, revision] = [busy, busy]
  for (let index = 0; index < 1000; index++) {
    if (index % 20 === 0 && index > 0) {
      const oid = commit(index)
      const action = { type: 'revision', description: 'Sample revision', base, oid }
      tip = revision = forge.entry('patch', busy, peers[0], [action], { parents: [tip], related: [base, oid] })
    }
    tip = forge.entry('patch', busy, peers[index % 300], [comment(revision, index)], { parents: [tip] })
  }
  forge.flush()
  checkout.rad('patch', 'cache')
  return { checkout, quiet, busy }
}

/** Open patches, each of one commit on top of the one before. */
export function tallStack(sandbox, count) {
  const { checkout, forge, base } = emptyRepository(sandbox)
  const author = new Author('author')
  for (let [index, lower] = [0, base]; index < count; index++) {
    const head = forge.commit(author, `Change ${index}`, lower, { file: `sample ${index}\n` })
    forge.patch(author, `Sample patch ${index}`, lower, head, { at: 1_750_000_000 + index })
    lower = head
  }
  forge.flush()
  checkout.rad('patch', 'cache')
  return { checkout }
}

/** One patch with so many reviews, each with 20 comments on lines. */
export function manyReviews(sandbox, count) {
  const { checkout, forge, base } = emptyRepository(sandbox)
  const author = new Author('author')
  const head = forge.commit(author, 'Change', base, { file: 'changed\n' })
  const id = forge.patch(author, 'Sample patch', base, head)
  for (let index = 0; index < count; index++) {
    const reviewer = new Author(`reviewer${index}`)
    const review = forge.entry('patch', id, reviewer, [{ type: 'review', revision: id, verdict: 'reject' }])
    for (let [line, tip] = [1, review]; line <= 20; line++) {
      const location = { commit: head, path: 'file', new: { type: 'lines', range: { start: line, end: line + 1 } } }
      const action = { type: 'review.comment', review, body: `Sample comment ${index}.${line}`, location }
      tip = forge.entry('patch', id, reviewer, [action], { parents: [tip] })
    }
  }
  forge.flush()
  checkout.rad('patch', 'cache')
  return { checkout }
}
