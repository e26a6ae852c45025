import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises'
import { join, sep } from 'node:path'
import { Failure } from '../model/failure'
import { truncate } from '../model/text'
import type { RunOptions } from '../system/runner'
import { setSeeding } from './policy'
import { storageDir } from './profile'
import type { Scope } from './project'
import type { Rad } from './rad'
import { describeSeedFailures, seedFailures, type SeedFailure } from './sync'

// These are the two halves of `rad clone`. Apart, the folder can be named after the repository, whose name is known only
// once it has been fetched, and a working copy of a stored repository needs no running node.

/** No seed gave the repository. rad ends by saying that it found none, whatever the seeds that it tried have said. */
export class NotFetched extends Failure {
  constructor(readonly seeds: readonly SeedFailure[]) {
    super('rejected', describeSeedFailures(seeds) || 'No seed is known to have it.')
  }

  /** Whether every seed hung up at once, as one does that lacks a repository or keeps it private. */
  get wasTurnedAway(): boolean {
    return this.seeds.every(({ reason }) => reason.includes('handshake'))
  }
}

/** Seeds a repository and fetches it into storage. A private one is in no routing table, so it needs a `seed`. */
export async function fetchRepository(
  rad: Rad,
  { rid, scope, seed }: { rid: string; scope: Scope; seed?: string | undefined },
  options: RunOptions,
): Promise<void> {
  await setSeeding(rad, rid, scope)
  const from = seed === undefined ? [] : ['--seed', seed]
  const args = ['sync', rid, '--fetch', '--replicas', '1', ...from, '--timeout', '120s']
  const outcome = await rad.attempt(args, { ...options, timeoutMs: 900_000 })
  if (existsSync(join(storageDir(rad.home, rid), 'HEAD'))) return
  const failure = outcome.code === 0 ? undefined : await rad.failure(outcome)
  if (failure && !/no (candidate )?seeds/i.test(failure.message)) throw failure
  throw new NotFetched(seedFailures(`${outcome.stdout.toString()}\n${outcome.stderr}`))
}

/** Makes a working copy of a stored repository in a folder that is empty or new. After a failure it is as it was. */
export async function makeWorkingCopy(
  rad: Rad,
  { rid, name, folder }: { rid: string; name: string; folder: string },
  options: RunOptions,
): Promise<void> {
  // rad takes the repository's name, which is a peer's choice, for a path.
  if (name.split(/[/\\]/).some((part) => /^\.{0,2}$/.test(part)) || (sep === '\\' && name.includes(':'))) {
    const cure = `Run “rad clone ${rid} FOLDER” in a terminal instead.`
    throw new Failure('invalid', `Its name, “${truncate(name, 60)}”, is not safe to use as a folder’s. ${cure}`)
  }
  const firstMade = await mkdir(folder, { recursive: true })
  if ((await readdir(folder)).length > 0) throw new Failure('invalid', `The folder ${folder} is not empty.`)
  const cwd = await mkdtemp(join(folder, '.cloning-'))
  try {
    await rad.text(['checkout', rid], { ...options, cwd, timeoutMs: 900_000 })
    for (const entry of await readdir(join(cwd, name))) await rename(join(cwd, name, entry), join(folder, entry))
  } finally {
    await rm(cwd, { recursive: true, force: true })
    if (firstMade !== undefined && (await readdir(folder)).length === 0) await rm(folder, { recursive: true })
  }
}
