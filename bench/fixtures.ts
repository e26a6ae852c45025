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
