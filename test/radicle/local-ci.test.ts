import { expect, test } from 'vitest'
import { installAdapter } from '../../sandbox/broker.ts'
import { checkLocalRun, runLocalCi } from '../../src/radicle/local-ci'
import { Rad } from '../../src/radicle/rad'
import { open, project } from '../support/host'

test('a local run passes and fails through the real rad ci, and publishes nothing', async () => {
  const { sandbox, maintainer, contributor } = project({ 'ci.sh': 'true\n' })
  const [command, configVariable, configFile] = Object.values((await installAdapter(sandbox)).settings)
  const failing = contributor.openPatch('Break it', { 'ci.sh': 'false\n' }).head
  const { repository, ci } = await open(maintainer)
  const { rad } = repository.profile
  const of = (commit) => ({
    rid: repository.rid,
    storage: repository.storage,
    commit,
    adapter: { command, configVariable, configFile },
  })
  const run = (commit) => runLocalCi(rad, of(commit), () => undefined, new AbortController().signal)

  expect(await run(maintainer.git('rev-parse', 'HEAD'))).toEqual({ passed: true, log: expect.stringMatching(/^http:/) })
  expect(await run(failing)).toMatchObject({ passed: false })
  expect((await ci(failing)).state).toBe('none')

  await expect(checkLocalRun(rad, of(maintainer.commit('Not pushed')))).rejects.toThrow('Push it first')
  await expect(checkLocalRun(rad, { ...of(failing), adapter: undefined })).rejects.toThrow(
    'radicle.ci.localAdapter.command',
  )
  const alone = new Rad({ env: { PATH: '' } }, `${sandbox.root}/rad`, rad.home)
  await expect(checkLocalRun(alone, of(failing))).rejects.toThrow('cargo install --locked rad-ci')
  const silent = { ...of(failing), adapter: { command: '/usr/bin/true', configVariable: '', configFile: '' } }
  await expect(runLocalCi(rad, silent, () => undefined, new AbortController().signal)).rejects.toThrow('gave no result')
})
