import { renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startBroker } from './broker.ts'
import { twoNodes } from './network.ts'
import type { Sandbox } from './sandbox.ts'

/** Two nodes, and the real broker on the second, whose runs each last until `endRun`. */
export async function withGatedCi(sandbox: Sandbox) {
  const gate = join(sandbox.root, 'gate')
  const script = `echo "\\033[31mwaiting\\033[0m at a.txt:2"; until [ -e ${gate} ]; do sleep 0.1; done; code=$(cat ${gate}); rm ${gate}; exit $code`
  const { maintainer, contributor } = await twoNodes(sandbox, { 'a.txt': 'one\ntwo\n', 'ci.sh': script })
  maintainer.rad('follow', contributor.peer.nid)
  const broker = await startBroker(contributor.peer)
  const endRun = (code: number) => {
    writeFileSync(`${gate}.new`, String(code))
    renameSync(`${gate}.new`, gate)
  }
  return { maintainer, contributor, endRun, rerun: (commit: string) => broker.rerun('sample', commit) }
}
