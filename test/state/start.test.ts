import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { updateIdentity } from '../../sandbox/private-network.ts'
import { until } from '../../sandbox/until.ts'
import { readProject } from '../../src/radicle/project'
import { open, project, startHost } from '../support/host'

test('the snapshots of release 1.1 are removed, and nothing else', async () => {
  const { sandbox, maintainer } = project()
  const kept = join(sandbox.folder('data', 'viewed'), 'mark')
  for (const file of [kept, join(sandbox.folder('data', 'snapshots', 'v3'), 'old')]) writeFileSync(file, '')
  const { dataDir } = await open(maintainer)
  await expect.poll(() => existsSync(join(dataDir, 'snapshots'))).toBe(false)
  expect(existsSync(kept)).toBe(true)
})

test('the project in storage is the one that rad gives, also after a change', async () => {
  const { maintainer, contributor } = project()
  const { repository, log } = await open(maintainer)
  const did = `did:key:${contributor.peer.nid}`
  const rules = JSON.stringify({ 'refs/heads/stable': { allow: [did], threshold: 1 } })
  const flags = ['--visibility=private', `--delegate=${did}`, '--payload', 'xyz.radicle.crefs', 'rules', rules]
  updateIdentity(maintainer, 'Change', ...flags)
  await until('the change', () => repository.project.value.delegates.length === 2)
  expect(log.lines.join()).not.toContain('--identity')
  expect(repository.project.value).toEqual(await readProject(repository.profile.rad, repository.rid, undefined))
})

test('a home that rad refuses is said to be broken, with no attempt to mend each patch', async () => {
  const { sandbox, maintainer, contributor } = project()
  for (const name of ['one', 'two']) contributor.openPatch(name, { [name]: '' })
  const config = join(maintainer.peer.env.RAD_HOME, 'config.json')
  writeFileSync(config, JSON.stringify({ ...JSON.parse(readFileSync(config, 'utf8')), preferredSeeds: 5 }))
  const { installation, workspace, log } = startHost(sandbox, maintainer.peer.env, [maintainer.path])
  await expect.poll(() => installation.setup.value.reason).toMatch(/config/i)
  await expect.poll(() => workspace.repositories.value).toEqual([])
  expect(log.lines.join()).not.toContain('patch cache')
})

test('a working copy that git refuses has its reason, and no repository', async () => {
  const { sandbox, maintainer } = project()
  maintainer.git('config', 'core.repositoryFormatVersion', '9')
  const { workspace } = startHost(sandbox, maintainer.peer.env, [maintainer.path])
  await expect.poll(() => workspace.copies.value?.[0]?.problem.value).toMatch(/version/)
  await expect.poll(() => workspace.repositories.value).toEqual([])
})
