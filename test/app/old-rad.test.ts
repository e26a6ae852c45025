import { expect, test } from 'vitest'
import { faultyRad } from '../../sandbox/faulty-rad.ts'
import { radAgeNotice } from '../../src/app/rad-age'
import { open, project } from '../support/host'

test('a rad before 1.5 is named as too old, starts no node, and its upgrade is noticed', async () => {
  const { sandbox, maintainer } = project()
  const rad = faultyRad(sandbox)
  rad.on('node status --only', `echo "✗ Error: rad node: invalid option '--only'"; exit 1`)
  const host = await open(maintainer, { settings: { 'advanced.pathToRadBinary': rad.path } })
  const notice = radAgeNotice(host.app, () => false)
  sandbox.onClose(() => notice.dispose())
  await expect.poll(() => host.ui.told.at(-1)?.message).toMatch(/too old.*1\.5 or later/)
  await expect(host.run('startNode')).rejects.toThrow('too old')
  expect(host.log.lines.join('\n')).not.toContain('node start')

  rad.mend()
  await expect.poll(() => host.installation.tooOld.value).toBeUndefined()
})
