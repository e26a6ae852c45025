import { readFile } from 'node:fs/promises'
import { connect } from 'node:net'
import { keyFile } from './profile'

// Two requests of the agent's protocol, spoken directly so that ssh-add need not be installed.
const listIdentities = 11
const removeIdentity = 18
const success = 6

function sized(bytes: Buffer): Buffer {
  const length = Buffer.alloc(4)
  length.writeUInt32BE(bytes.length)
  return Buffer.concat([length, bytes])
}

/** Undefined when no agent answers. */
function request(socketPath: string | undefined, message: Buffer): Promise<Buffer | undefined> {
  if (!socketPath) return Promise.resolve(undefined)
  return new Promise((resolve) => {
    let received = Buffer.alloc(0)
    const socket = connect(socketPath).setTimeout(3000, () => socket.destroy())
    socket.on('error', () => undefined)
    socket.on('close', () => {
      resolve(undefined)
    })
    socket.on('data', (chunk) => {
      received = Buffer.concat([received, chunk])
      if (received.length < 4 || received.length < 4 + received.readUInt32BE()) return
      resolve(received.subarray(4))
      socket.destroy()
    })
    socket.write(sized(message))
  })
}

async function publicKey(home: string): Promise<Buffer> {
  const [, key = ''] = (await readFile(`${keyFile(home)}.pub`, 'utf8')).split(' ')
  return sized(Buffer.from(key, 'base64'))
}

export async function agentHasKey(socketPath: string | undefined, home: string): Promise<boolean> {
  const answer = await request(socketPath, Buffer.of(listIdentities))
  return answer?.includes(await publicKey(home)) ?? false
}

export async function removeKeyFromAgent(socketPath: string | undefined, home: string): Promise<boolean> {
  const answer = await request(socketPath, Buffer.concat([Buffer.of(removeIdentity), await publicKey(home)]))
  return answer?.[0] === success
}
