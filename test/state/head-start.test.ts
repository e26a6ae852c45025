import { globSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { until } from '../../sandbox/until.ts'
import { open, project, startHost } from '../support/host'

/** A patch that one window has read and kept, and a way to start another in which rad never answers about patches. */
async function afterFirstRun() {
  const { sandbox, maintainer, contributor } = project()
  const { id } = contributor.openPatch('Change', { one: '' })
  maintainer.rad('patch', 'cache', id)
  const first = await open(maintainer)
  const file = await until('the snapshot', () =>
    globSync(join(first.dataDir, 'snapshots', '*', '*')).find((name) => !name.endsWith('.tmp')),
  )
  first.close()
  const titlesAtStart = async () => {
    const rad = faultyRad(sandbox)
    const asked = join(sandbox.root, 'asked')
    rad.on('cob show', `touch ${asked}; exec sleep 600`)
    const { workspace } = startHost(sandbox, maintainer.peer.env, [maintainer.path], {
      dataDir: first.dataDir,
      settings: { rad: rad.path },
    })
    await until('rad to be asked', () => readFileSync(asked))
    return workspace.find(maintainer.rid).patches.all.value.map(({ title }) => title)
  }
  return { sandbox, maintainer, contributor, id, file, first, titlesAtStart }
}

test('after a restart the open patches show before rad has answered', async () => {
  expect(await (await afterFirstRun()).titlesAtStart()).toEqual(['Change'])
})

test('the first rows of a restart wait for no process, and have their marks', async () => {
  const { sandbox, maintainer, id, first } = await afterFirstRun()
  maintainer.git('config', 'branch.main.merge', `refs/heads/patches/${id}`)
  await first.repository.turns.aside.add(first.repository.patches.get(id), 'needs review')
  const { workspace, scheduler, log } = startHost(sandbox, maintainer.peer.env, [maintainer.path], {
    dataDir: first.dataDir,
  })
  await scheduler.until(() => workspace.hasRows('patch'), 30_000)
  const { patches, checkouts, turns } = workspace.find(maintainer.rid)
  expect(log.lines.filter((line) => /^(git|rad (?!follow))/.test(line))).toEqual([])
  expect([...checkouts.byPatch.value.keys()]).toEqual([id])
  expect(turns.aside.has(patches.get(id), 'needs review')).toBe(true)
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
