import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startBroker } from '../../sandbox/broker.ts'
import { Checkout } from '../../sandbox/checkout.ts'
import { Peer } from '../../sandbox/peer.ts'
import { until } from '../../sandbox/until.ts'
import { describeCi } from '../../src/model/ci/ci'
import { newSandbox, open } from '../support/host'

test('of two real brokers the faster passes and the slower fails, which is a failure', async () => {
  const sandbox = newSandbox()
  const maintainer = Checkout.init(new Peer(sandbox, 'maintainer'), 'sample', { 'a.txt': 'a\n' })
  await maintainer.peer.start()
  // A sandbox holds one broker's files.
  const brokers = ['fast', 'slow'].map((alias) => new Peer(newSandbox(), alias))
  for (const peer of brokers) {
    await peer.start(maintainer.peer)
    await maintainer.cloneTo(peer)
    await startBroker(peer)
  }
  const [fast, slow] = brokers
  const { repository } = await open(maintainer, { settings: { 'ci.trustedNodes': [fast.nid, slow.nid] } })
  const gate = join(sandbox.root, 'gate')
  const script = `[ "$(rad self --alias)" = fast ] && exit 0\nuntil [ -e ${gate} ]; do sleep 0.1; done\nexit 1\n`
  const { head } = maintainer.openPatch('Change', { 'ci.sh': script })
  maintainer.announce()
  const states = () =>
    repository.ci
      .of(head)
      .runs.map(({ state }) => state)
      .sort()

  await expect.poll(states, { timeout: 60_000 }).toEqual(['passed', 'running'])
  expect(describeCi(repository.ci.of(head))).toBe('CI running')
  // With both jobs in its storage, the slower broker files its end under whichever it finds first.
  // The faster one may have done so too, and `rad-job` then lists no pass. So its signed refs are compared.
  const fastRefsAt = (peer) =>
    peer.run('git', [
      '--git-dir',
      peer.storage(maintainer.rid),
      'rev-parse',
      `refs/namespaces/${fast.nid}/refs/rad/sigrefs`,
    ])
  await until('the pass to reach the slower node', () => {
    slow.rad('sync', maintainer.rid, '--fetch')
    return fastRefsAt(slow) === fastRefsAt(maintainer.peer)
  })
  writeFileSync(gate, '')
  await expect.poll(states, { timeout: 60_000 }).toEqual(['failed', 'passed'])
  expect(describeCi(repository.ci.of(head))).toBe('CI failed')
})
