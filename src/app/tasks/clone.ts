import { existsSync } from 'node:fs'
import { Failure } from '../../model/failure'
import { didOf } from '../../model/ids'
import { clone, NotFetched } from '../../radicle/clone'
import { storageDir } from '../../radicle/profile'
import { routedRepositories, type Scope } from '../../radicle/project'
import type { App } from '../app'
import { chooseSeed } from '../pick-peer'
import { ensureNodeRunning } from './node'

export interface WantedClone {
  rid: string
  name: string | undefined
  folder: string
  scope: Scope
  seed?: string
}

/** Throws `NotFetched` where the seeds failed for reasons of their own. */
export async function cloneRepository(app: App, wanted: WantedClone): Promise<void> {
  const profile = app.installation.requireProfile()
  const { rid, name, seed } = wanted
  const env = await app.signer.unlock(profile)
  await ensureNodeRunning(app).catch((error: unknown) => {
    if (!existsSync(storageDir(profile.rad.home, rid))) throw error
  })
  try {
    await app.ui.cancellable(`Cloning ${name ?? rid}`, (signal) => clone(profile.rad, wanted, { env, signal }))
  } catch (error) {
    if (!(error instanceof NotFetched) || !error.wasTurnedAway) throw error
    const isPublic = (await routedRepositories(profile.rad)).some((listing) => listing.rid === rid)
    if (isPublic) throw error
    if (seed !== undefined) {
      const cure = `Either that seed lacks the repository, or it is private and a delegate must first allow you, ${didOf(profile.nid)}.`
      throw new Failure('rejected', `${error.message} ${cure}`, { cause: error })
    }
    app.log.info(`Could not clone ${rid} without a seed. ${error.message}`)
    const title = 'No known seed gave it. A private repository is found only through a seed that has it'
    await cloneRepository(app, { ...wanted, seed: await chooseSeed(app, profile.rad, title) })
  }
}
