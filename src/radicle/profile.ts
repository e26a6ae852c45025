import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import * as v from 'valibot'
import { bareNid, nidPattern } from '../model/ids'
import { textOf } from '../system/files'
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

const configSchema = v.pipe(v.string(), v.parseJson(), v.object({ node: v.object({ alias: v.string() }) }))

async function configuredAlias(home: string): Promise<string | undefined> {
  const config = v.safeParse(configSchema, await textOf(join(home, 'config.json')))
  return config.success ? config.output.node.alias : undefined
}

/** Fails unless rad runs, and accepts its home. */
export async function readProfile(rad: Rad): Promise<Profile> {
  const ask = (flag: string) => rad.text(['self', flag], { timeoutMs: 10_000 })
  const [did, alias] = await Promise.all([
    ask('--did'),
    configuredAlias(rad.home).then((found) => found ?? ask('--alias')),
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
