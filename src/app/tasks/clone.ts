import { existsSync } from 'node:fs'
import { failedWith, Failure, messageOf } from '../../model/failure'
import { didOf } from '../../model/ids'
import { storageDir } from '../../radicle/profile'
import { clone, type Scope } from '../../radicle/project'
import type { App } from '../app'
import { chooseSeed } from '../pick-peer'
import { ensureNodeRunning } from './node'

export async function cloneRepository(
  app: App,
  { rid, name, folder, scope }: { rid: string; name: string | undefined; folder: string; scope: Scope },
): Promise<void> {
  const profile = app.installation.requireProfile()
  const env = await app.signer.unlock(profile)
  await ensureNodeRunning(app).catch((error: unknown) => {
    if (!existsSync(storageDir(profile.rad.home, rid))) throw error
  })
  const cloneFrom = (seed?: string) =>
    app.ui.cancellable(`Cloning ${name ?? rid}`, (signal) =>
      clone(profile.rad, { rid, folder, scope, seed }, { env, signal }),
    )
  const wasNotFetched = (error: unknown) =>
    failedWith(error, 'rejected') && !existsSync(storageDir(profile.rad.home, rid))
  await cloneFrom().catch(async (error: unknown) => {
    if (!wasNotFetched(error)) throw error
    app.log.info(`Could not clone ${rid} without a seed: ${messageOf(error)}`)
    const seed = await chooseSeed(
      app,
      profile.rad,
      'No known seed gave it. A private repository is found only through a seed that has it',
    )
    await cloneFrom(seed).catch((cause: unknown) => {
      if (!wasNotFetched(cause)) throw cause
      const cure = `If it is private, a delegate must first allow you, ${didOf(profile.nid)}.`
      throw new Failure('rejected', `The seed did not give it. ${cure} ${messageOf(cause)}`, { cause })
    })
  })
}
