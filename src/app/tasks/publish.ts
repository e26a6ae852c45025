import type { NewProject } from '../../radicle/project'
import type { WorkingCopy } from '../../state/working-copy'
import { publishRepository } from '../../writing/pushing'
import type { App } from '../app'

/** `commit` is where the default branch was when the person was asked. */
export async function publishCopy(
  app: App,
  copy: WorkingCopy,
  project: NewProject & { commit: string },
): Promise<void> {
  const profile = app.installation.requireProfile()
  const signing = await app.signer.unlock(profile)
  await app.ui.cancellable(`Publishing ${project.name}`, (signal) =>
    publishRepository(profile, copy, project, { signing, signal }),
  )
  await copy.refresh()
}
