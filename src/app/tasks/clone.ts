import { Git } from '../../git/git'
import { Failure } from '../../model/failure'
import { didOf } from '../../model/ids'
import { truncate } from '../../model/text'
import { fetchRepository, makeWorkingCopy, NotFetched } from '../../radicle/clone'
import { storageDir } from '../../radicle/profile'
import { routedRepositories, type Scope } from '../../radicle/project'
import { readDelegates } from '../../radicle/storage/withheld'
import type { App } from '../app'
import { chooseSeed } from '../pick-peer'
import { ensureNodeRunning } from './node'

export interface WantedFetch {
  rid: string
  name: string | undefined
  scope: Scope
  seed?: string
}

/** Brings a repository into storage. Throws `NotFetched` where the seeds failed for reasons of their own. */
export async function fetchForClone(app: App, wanted: WantedFetch): Promise<void> {
  const profile = app.installation.requireProfile()
  const { rid, name, seed } = wanted
  await ensureNodeRunning(app)
  try {
    await app.ui.cancellable(`Fetching ${name ?? rid}`, (signal) => fetchRepository(profile.rad, wanted, { signal }))
  } catch (error) {
    if (!(error instanceof NotFetched) || !error.wasTurnedAway) throw error
    const isPublic = (await routedRepositories(profile.rad)).some((listing) => listing.rid === rid)
    if (isPublic) throw error
    if (seed !== undefined) {
      const cure = `Either that seed lacks the repository, or it is private and a delegate must first allow you, ${didOf(profile.nid)}.`
      throw new Failure('rejected', `${error.message} ${cure}`, { cause: error })
    }
    app.log.info(`Could not clone ${rid} without a seed. ${error.message}`)
    const title = 'No known seed has this repository. If it is private, name a node that has it'
    await fetchForClone(app, { ...wanted, seed: await chooseSeed(app, profile.rad, title) })
  }
}

/** Makes a working copy of a stored repository, in the folder that `askFolder` gives for its name. Gives that folder. */
export async function cloneStored(
  app: App,
  rid: string,
  askFolder: (name: string) => Promise<string>,
): Promise<string> {
  const { rad } = app.installation.requireProfile()
  const name = (await readDelegates(Git.bare(rad.runner, storageDir(rad.home, rid)))).project?.name
  if (name === undefined) throw new Failure('invalid', `${rid} is not a project, so it has no files to check out.`)
  const folder = await askFolder(name)
  await app.ui.cancellable(`Cloning ${truncate(name, 60)}`, (signal) =>
    makeWorkingCopy(rad, { rid, name, folder }, { signal }),
  )
  await app.workspace.discover()
  return folder
}
