import { Failure } from '../../model/failure'
import { connectedPeers, isNodeRunning } from '../../radicle/node'
import type { NewProject } from '../../radicle/project'
import type { WorkingCopy } from '../../state/working-copy'
import { publishRepository } from '../../writing/pushing'
import type { App } from '../app'

/** `commit` is where the default branch was when the person was asked. Gives why no peer can have it yet. */
export async function publishCopy(
  app: App,
  copy: WorkingCopy,
  project: NewProject & { commit: string },
): Promise<{ rid: string; stuck: 'node-stopped' | 'nobody-allowed' | 'no-seed' | undefined }> {
  const profile = app.installation.requireProfile()
  const signing = await app.signer.unlock(profile)
  await app.ui.cancellable(`Publishing ${project.name}`, (signal) =>
    publishRepository(profile, copy, project, { signing, signal }),
  )
  await copy.refresh()
  const rid = copy.head.value?.remote?.rid
  if (rid === undefined) throw new Failure('rejected', 'rad reported success, but the folder has no Radicle remote.')
  if (!(await isNodeRunning(profile.rad))) return { rid, stuck: 'node-stopped' }
  if (project.visibility === 'private') return { rid, stuck: 'nobody-allowed' }
  return { rid, stuck: (await connectedPeers(profile.rad)).length > 0 ? undefined : 'no-seed' }
}
