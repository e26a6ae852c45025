import { Failure } from '../model/failure'
import type { RunOptions } from '../system/runner'
import type { Scope } from './project'
import type { Rad } from './rad'
import { describeSeedFailures, seedFailures, type SeedFailure } from './sync'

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

/** A private repository is in no routing table, so it is found only through a `seed`. */
export async function clone(
  rad: Rad,
  { rid, folder, scope, seed }: { rid: string; folder: string; scope: Scope; seed?: string | undefined },
  options: RunOptions,
): Promise<void> {
  const from = seed === undefined ? [] : ['--seed', seed]
  const args = ['clone', rid, folder, '--scope', scope, ...from, '--timeout', '120s']
  const outcome = await rad.attempt(args, { ...options, timeoutMs: 900_000 })
  if (outcome.code === 0) return
  const failure = await rad.failure(outcome)
  if (!/no (candidate )?seeds/i.test(failure.message)) throw failure
  throw new NotFetched(seedFailures(`${outcome.stdout.toString()}\n${outcome.stderr}`))
}
