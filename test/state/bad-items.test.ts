import { rmSync } from 'node:fs'
import { expect, onTestFinished, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { Author, Forge } from '../../sandbox/forge.ts'
import { limits } from '../../src/model/limits'
import { age } from '../../src/model/time'
import { cacheFile } from '../../src/radicle/databases'
import { open, project } from '../support/host'

/** So many sound patches by one peer, which rad's cache lacks. `add` makes one more. */
function forged(count) {
  const { sandbox, maintainer } = project()
  const [forge, peer, base] = [new Forge(maintainer), new Author('peer'), maintainer.git('rev-parse', 'main')]
  const add = (title, options = {}) =>
    forge.patch(peer, title, base, forge.commit(peer, title, base, { title }), options)
  const comment = (id, body, options = {}) =>
    forge.entry('patch', id, peer, [{ type: 'revision.comment', revision: id, body }], options)
  const ids = Array.from({ length: count }, (_, index) => add(`Patch ${index}`, { at: 1_750_000_000 + index }))
  return { sandbox, maintainer, forge, peer, ids, add, comment }
}

function lowerOutputLimit(bytes) {
  const usual = limits.processOutputBytes
  limits.processOutputBytes = bytes
  onTestFinished(() => void (limits.processOutputBytes = usual))
}

test.each([
  ['of 20 digits', '99999999999999999999', 'invalid Unix timestamp'],
  ['at which rad panics', '9000000000000000000', 'rad crashed'],
])('with a cold cache, a patch with a commit time %s alone has a notice', async (_, at, reason) => {
  const { maintainer, forge, add } = forged(10)
  const bad = add('Bad', { at })
  forge.flush()
  rmSync(cacheFile(maintainer.peer.home))
  const { patches, reader } = (await open(maintainer)).repository
  expect(patches.all.value).toHaveLength(10)
  expect([...patches.unreadable.value]).toEqual([[bad, expect.stringContaining(reason)]])
  expect(reader.problem.value).toBeUndefined()
})

test('a patch that prints more than the limit alone has a notice, and is not asked for until it changes', async () => {
  lowerOutputLimit(100_000)
  const { maintainer, forge, peer, ids, comment } = forged(4)
  const [big, other] = ids
  const long = comment(big, 'x'.repeat(120_000))
  forge.flush()
  const { repository, log } = await open(maintainer)
  const { patches } = repository
  expect(patches.all.value).toHaveLength(3)
  expect([...patches.unreadable.value]).toEqual([[big, 'It is over the limit of 0.1 MB.']])

  log.lines.length = 0
  comment(other, 'Hello')
  forge.flush()
  await expect.poll(() => patches.get(other).revisions[0].comments).toHaveLength(1)
  await patches.update([big])
  await patches.compare()
  expect(log.lines.join()).not.toContain(big)

  const redact = { type: 'revision.comment.redact', revision: big, comment: long }
  forge.entry('patch', big, peer, [redact], { parents: [long] })
  forge.flush()
  await expect.poll(() => patches.get(big)?.title).toBe('Patch 0')
  expect(patches.unreadable.value.size).toBe(0)
})

test('patches that are over the limit only together are all listed', async () => {
  lowerOutputLimit(100_000)
  const { maintainer, forge, ids, comment } = forged(5)
  for (const id of ids) comment(id, 'x'.repeat(30_000))
  forge.flush()
  const { patches } = (await open(maintainer)).repository
  expect(patches.all.value).toHaveLength(5)
  expect(patches.unreadable.value.size).toBe(0)
})

test('a patch at which rad dies alone has a notice, and Refresh tries it again', async () => {
  const { sandbox, maintainer, forge, ids } = forged(5)
  forge.flush()
  // The last in the batch, so that each of the others is in turn the first that rad did not print.
  const bad = ids.toSorted().at(-1)
  const rad = faultyRad(sandbox)
  // With nothing printed for those before it, only splitting the batch finds it.
  rad.on('cob show', `case "$*" in *${bad}*) kill -9 $$;; esac`)
  const { repository } = await open(maintainer, { settings: { 'advanced.pathToRadBinary': rad.path } })
  expect(repository.patches.all.value).toHaveLength(4)
  expect([...repository.patches.unreadable.value]).toEqual([[bad, 'rad was killed before it finished.']])
  rad.mend()
  await repository.refreshAll()
  expect(repository.patches.all.value).toHaveLength(5)
  expect(repository.patches.unreadable.value.size).toBe(0)
})

test('a comment or a patch dated 2100 is not kept on top, or shown as new', async () => {
  const { maintainer, forge, ids, add, comment } = forged(2)
  const at = Date.UTC(2100, 0) / 1000
  comment(ids[0], 'From the future', { at })
  add('Future', { at })
  forge.flush()
  const all = (await open(maintainer)).repository.patches.all.value
  expect(all.map(({ title }) => title)).toEqual(['Patch 1', 'Patch 0', 'Future'])
  expect(all[1].updatedAt).toBe(1_750_000_000_000)
  expect(age(all[2].updatedAt, Date.now())).toBe('undated')
})
