import { globSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { manyPatches } from '../../bench/fixtures.ts'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { until } from '../../sandbox/until.ts'
import { cacheFile } from '../../src/radicle/cob-cache'
import { autorun } from '../../src/system/reactive'
import { newSandbox, open, project, startHost } from '../support/host'

const titlesOf = (patches) => patches.map(({ title }) => title)

/** One window has read the repository and kept it. */
async function firstRun(checkout) {
  const { sandbox, env } = checkout.peer
  const first = await open(checkout)
  const file = await until('the snapshot', () =>
    globSync(join(first.dataDir, 'snapshots', '*', '*')).find((name) => !name.endsWith('.tmp')),
  )
  first.close()
  const restart = (options = {}) => startHost(sandbox, env, [checkout.path], { dataDir: first.dataDir, ...options })
  /** In a window in which rad never answers about patches. */
  const titlesAtStart = async () => {
    const rad = faultyRad(sandbox)
    const asked = join(sandbox.root, 'asked')
    rad.on('cob show', `touch ${asked}; exec sleep 600`)
    const { workspace } = restart({ settings: { 'advanced.pathToRadBinary': rad.path } })
    await until('rad to be asked', () => readFileSync(asked))
    return titlesOf(workspace.find(checkout.rid).patches.all.value)
  }
  return { file, first, restart, titlesAtStart }
}

async function afterFirstRun() {
  const { maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { one: '' })
  maintainer.rad('patch', 'cache', id)
  return { maintainer, contributor, id, ...(await firstRun(maintainer)) }
}

test('after a restart the open patches show before rad has answered', async () => {
  expect(await (await afterFirstRun()).titlesAtStart()).toEqual(['Change'])
})

test('the first rows of a restart wait for no process, and have their marks', async () => {
  const { maintainer, id, first, restart } = await afterFirstRun()
  maintainer.git('config', 'branch.main.merge', `refs/heads/patches/${id}`)
  await first.repository.turns.aside.add(first.repository.patches.get(id), 'needs review')
  const { workspace, scheduler, log } = restart()
  await scheduler.until(() => workspace.hasRows('patch'), 30_000)
  const { patches, checkouts, turns } = workspace.find(maintainer.rid)
  expect(log.lines.filter((line) => /^(git|rad (?!follow))/.test(line))).toEqual([])
  expect([...checkouts.byPatch.value.keys()]).toEqual([id])
  expect(turns.aside.has(patches.get(id), 'needs review')).toBe(true)
})

test('a long queue starts with the top of each group, and is whole before rad has answered', async () => {
  // Of 60 active patches, the oldest becomes a draft.
  const { checkout, forge, open: active } = manyPatches(newSandbox(), 300)
  const { id, author, tip } = active.at(-1)
  const toDraft = [{ type: 'lifecycle', state: { status: 'draft' } }]
  forge.entry('patch', id, author, toDraft, { at: 1_750_000_000, parents: [tip] })
  forge.flush()
  checkout.rad('patch', 'cache')
  const { restart, titlesAtStart } = await firstRun(checkout)

  const { workspace, close } = restart({ drawingMs: 600_000 })
  const { patches } = await until('the first rows', () => workspace.hasRows('patch') && workspace.find(checkout.rid))
  const newest = Array.from({ length: 40 }, (_, index) => `Sample patch ${295 - index * 5}`)
  expect(titlesOf(patches.all.value)).toEqual([...newest, 'Sample patch 0'])
  close()
  expect(await titlesAtStart()).toHaveLength(60)
})

test('a write to the cache of rad while the first rows are drawn does not take them away', async () => {
  const { maintainer, restart } = await afterFirstRun()
  const { workspace } = restart({ drawingMs: 750 })
  const { patches, reader } = await until(
    'the first rows',
    () => workspace.hasRows('patch') && workspace.find(maintainer.rid),
  )
  const sizes = new Set()
  const watch = autorun(() => void sizes.add(patches.all.value.length))
  await until('the first read', () => {
    utimesSync(cacheFile(maintainer.peer.env.RAD_HOME), new Date(), new Date())
    return reader.hasRead
  })
  watch.dispose()
  expect([...sizes]).toEqual([1])
})

test('a snapshot from before a write is not shown', async () => {
  const { contributor, id, titlesAtStart } = await afterFirstRun()
  contributor.act(id, { type: 'edit', title: 'Retitled', target: 'delegates' })
  expect(await titlesAtStart()).toEqual([])
})

test('a snapshot from before a deletion is not shown', async () => {
  const { maintainer, id, titlesAtStart } = await afterFirstRun()
  maintainer.rad('patch', 'delete', id, '--no-announce')
  expect(await titlesAtStart()).toEqual([])
})

test('a damaged snapshot is not shown', async () => {
  const { file, titlesAtStart } = await afterFirstRun()
  writeFileSync(file, readFileSync(file, 'utf8').replace('Change', 'Chance'))
  expect(await titlesAtStart()).toEqual([])
})
