import { connect } from 'node:net'
import { controlSocket } from './node'
import type { Profile } from './profile'

const patienceMs = 3000

/**
 * Has the node announce our signed refs as they are now, and waits for no seed. A CI broker on this node compares them
 * only with their parent, so it misses a push that another write follows unannounced. A stopped node is no error.
 */
export async function announceNow({ rad, nid }: Profile, rid: string): Promise<void> {
  if (!rad.runner.platform.opensUnixSockets) {
    await rad.attempt(['sync', rid, '--announce', '--timeout', '1s'])
    return
  }
  await new Promise((resolve) => {
    const socket = connect(controlSocket(rad), () => {
      socket.write(`${JSON.stringify({ command: 'announceRefsFor', rid, namespaces: [nid] })}\n`)
    })
    const end = () => socket.destroy()
    socket.setTimeout(patienceMs, end).on('data', end).on('error', end).on('close', resolve)
  })
}
