import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import * as v from 'valibot'
import { bareNid, nidPattern } from '../model/ids'
import { complaintOf, unexpectedOutput, type Rad } from './rad'

export interface Profile {
  rad: Rad
  nid: string
  alias: string
}

export function keyFile(home: string): string {
  return join(home, 'keys', 'radicle')
}

export function storageDir(home: string, rid: string): string {
  return join(home, 'storage', rid.replace('rad:', ''))
}

/** Saves starting a process, which everything else at start-up would wait for. */
async function configuredAlias(home: string): Promise<string> {
  const config: unknown = JSON.parse(await readFile(join(home, 'config.json'), 'utf8'))
  return v.parse(v.object({ node: v.object({ alias: v.string() }) }), config).node.alias
}

export async function readProfile(rad: Rad): Promise<Profile> {
  const options = { timeoutMs: 10_000 }
  const [did, alias] = await Promise.all([
    rad.text(['self', '--did'], options),
    configuredAlias(rad.home).catch(() => rad.text(['self', '--alias'], options)),
  ])
  if (!nidPattern.test(bareNid(did))) throw unexpectedOutput(did)
  return { rad, nid: bareNid(did), alias }
}

/** An OpenSSH private key names its cipher in the clear, and `none` when it has no passphrase. */
export async function isKeyEncrypted(home: string): Promise<boolean> {
  const armoured = await readFile(keyFile(home), 'utf8')
  const header = Buffer.from(armoured.replace(/-----[^\n]*/g, ''), 'base64').toString('latin1', 0, 23)
  return header !== 'openssh-key-v1\0\0\0\0\x04none'
}

/** With an agent in reach, `rad auth` would add the key to it, or skip the check. */
function withoutAgent(passphrase: string) {
  return { env: { RAD_PASSPHRASE: passphrase, SSH_AUTH_SOCK: undefined } }
}

export async function isPassphrase(rad: Rad, passphrase: string): Promise<boolean> {
  // rad takes an empty passphrase as none given, and then checks nothing.
  if (passphrase === '' || passphrase.includes('\0')) return false
  const outcome = await rad.attempt(['auth'], withoutAgent(passphrase))
  if (outcome.code === 0) return true
  if (/invalid/i.test(complaintOf(outcome))) return false
  throw await rad.failure(outcome)
}

export async function createProfile(rad: Rad, alias: string, passphrase: string): Promise<void> {
  await rad.text(['auth', `--alias=${alias}`], withoutAgent(passphrase))
}
