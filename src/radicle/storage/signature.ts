import { createPublicKey, verify, type KeyObject } from 'node:crypto'
import { base58 } from '@scure/base'
import { LRUCache } from 'lru-cache'

export interface Envelope {
  key: Buffer
  signature: Buffer
}

/** Splits SSH's wire format, in which each field follows its length. */
function fields(bytes: Buffer | undefined): Buffer[] {
  const found: Buffer[] = []
  for (let at = 0; bytes && at < bytes.length;) {
    if (at + 4 > bytes.length) return []
    const end = at + 4 + bytes.readUInt32BE(at)
    if (end > bytes.length) return []
    found.push(bytes.subarray(at + 4, end))
    at = end
  }
  return found
}

function ed25519Value(field: Buffer | undefined, length: number): Buffer | undefined {
  const [algorithm, value] = fields(field)
  return algorithm?.toString() === 'ssh-ed25519' && value?.length === length ? value : undefined
}

/** Opens the `gpgsig` header of an entry. */
export function parseEnvelope(armoured: string): Envelope | undefined {
  const [, body] = armoured.split(/-----(?:BEGIN|END) SSH SIGNATURE-----/)
  const bytes = Buffer.from(body ?? '', 'base64')
  if (bytes.toString('latin1', 0, 10) !== 'SSHSIG\0\0\0\x01') return undefined
  // Between them stand a namespace, a reserved field and a hash name, none of which Radicle uses.
  const [keyField, , , , signatureField] = fields(bytes.subarray(10))
  const key = ed25519Value(keyField, 32)
  const signature = ed25519Value(signatureField, 64)
  return key && signature && { key, signature }
}

export function nidOfKey(key: Buffer): string {
  return `z${base58.encode(Uint8Array.of(0xed, 0x01, ...key))}`
}

const signers = new LRUCache<string, { nid: string; key: KeyObject }>({
  max: 500,
  memoMethod: (x) => ({
    nid: nidOfKey(Buffer.from(x, 'base64url')),
    key: createPublicKey({ format: 'jwk', key: { kty: 'OKP', crv: 'Ed25519', x } }),
  }),
})

/** The node whose signature over the tree's id this is, or undefined when it does not verify. */
export function signerOf(armoured: string, tree: string): Promise<string | undefined> {
  const envelope = parseEnvelope(armoured)
  if (!envelope) return Promise.resolve(undefined)
  const { nid, key } = signers.memo(envelope.key.toString('base64url'))
  return new Promise((resolve) => {
    // With a callback it runs off the main thread.
    verify(null, Buffer.from(tree, 'hex'), key, envelope.signature, (error, valid) => {
      resolve(!error && valid ? nid : undefined)
    })
  })
}
