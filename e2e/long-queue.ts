import type { Checkout } from '../sandbox/checkout.ts'
import { Author, Forge } from '../sandbox/forge.ts'

/** What the repository starts with. */
export const queueFiles = { 'config.rs': 'const TIMEOUT: u32 = 30;\n', 'README.md': '# Sample\n' }

const areas = ['node', 'cli', 'storage', 'fetch', 'protocol']
const subjects = [
  'Retry a connection that was reset before the handshake had finished',
  'Report the address of a peer whose announcement cannot be verified',
  'Keep the routing table from growing without bound on public seeds',
  'Explain what to do when the signing key is locked and no agent runs',
  'Stop reading every reference twice when a large repository is cloned',
  'Accept a relative path wherever the configuration names a directory',
  'Write the inventory only after all of its repositories were checked',
  'Give slow peers more time before their session is counted as dead',
]

/** Forty patches with titles as long as real ones, by what is special about them. */
export function longQueue(maintainer: Checkout) {
  const forge = new Forge(maintainer)
  const base = maintainer.git('rev-parse', 'HEAD')
  const [authors, ci] = [['alice', 'bob', 'carol'].map((alias) => new Author(alias)), new Author('ci')]
  const hourAgo = Math.floor(Date.now() / 1000) - 3600
  const fileOf = (index: number) => ({ [`change_${index}.rs`]: `fn change_${index}() {}\n` })
  const changeOf = (index: number) =>
    index === 14 || index === 15
      ? { 'config.rs': `const TIMEOUT: u32 = ${index};\n` }
      : fileOf(index === 17 ? 16 : index)

  const all = Array.from({ length: 40 }, (_, index) => {
    const title = `${areas[index % areas.length]}: ${subjects[index % subjects.length]}`
    const [author, files, at] = [authors[index % authors.length], changeOf(index), hourAgo - index * 40_000]
    const head = forge.commit(author, title, base, { ...queueFiles, ...files })
    return { id: forge.patch(author, title, base, head, { at }), title, author, head, files, at }
  })
  const [landed, ready, changed] = [all.slice(0, 13), all[13], all.slice(20, 22)]
  const [conflicting, twins, failed, discussed] = [all.slice(14, 16), all.slice(16, 18), all.slice(18, 20), all[39]]
  for (const patch of all) forge.run(ci, patch.head, failed.includes(patch) ? 'Failed' : 'Succeeded', { at: patch.at })
  for (const { id, author, files } of changed) {
    const oid = forge.commit(author, 'Answer the review', base, { ...queueFiles, ...files, 'README.md': `# ${id}\n` })
    const revision = { type: 'revision', description: '', base, oid }
    forge.entry('patch', id, author, [revision], { related: [base, oid] })
  }
  const remark = { type: 'revision.comment', revision: discussed.id, body: 'This breaks on a Raspberry Pi.' }
  forge.entry('patch', discussed.id, authors[1], [remark], { at: discussed.at + 60 })
  forge.flush()

  maintainer.rad('patch', 'cache')
  maintainer.rad('follow', ci.nid, '--alias', 'ci')
  maintainer.act(ready.id, { type: 'review', revision: ready.id, verdict: 'accept' })
  for (const { id } of changed) maintainer.act(id, { type: 'review', revision: id, verdict: 'reject' })
  for (const { title, files } of landed) maintainer.commit(title, files)
  maintainer.commit('Wait longer', { 'config.rs': 'const TIMEOUT: u32 = 60;\n' })
  maintainer.pushMain()
  return { landed, ready, changed, conflicting, twins, failed, discussed, plain: all.slice(22, 39) }
}
