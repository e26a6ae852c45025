import { webLink } from '../../radicle/project'
import type { App } from '../app'

interface PatchIds {
  rid: string
  id: string
}

function find({ workspace }: App, { rid, id }: PatchIds) {
  const repository = workspace.require(rid)
  return { repository, patch: repository.require({ kind: 'patch', id }) }
}

/** Looks for rad and the working copies again, and rereads everything. */
export async function refreshEverything({ installation, workspace, viewed }: App): Promise<void> {
  await Promise.all([installation.detect(), workspace.discover(), viewed.reload()])
  await Promise.all(workspace.repositories.value.map((repository) => repository.refreshAll()))
}

export async function refreshPatches({ workspace, viewed }: App, wanted: readonly PatchIds[]): Promise<void> {
  await viewed.reload()
  for (const rid of new Set(wanted.map((one) => one.rid))) {
    const { patches, reader } = workspace.require(rid)
    const ids = wanted.flatMap((one) => (one.rid === rid ? one.id : []))
    await patches.update(ids, true)
    await reader.refresh()
  }
}

/** Takes the patch out of the user's turn until it changes. */
export async function setAside(app: App, ids: PatchIds): Promise<void> {
  const { repository, patch } = find(app, ids)
  await repository.turns.aside.add(patch, repository.turns.reason(patch))
}

export async function bringBack(app: App, ids: PatchIds): Promise<void> {
  const { repository, patch } = find(app, ids)
  await repository.turns.aside.remove(patch)
}

export async function setViewed(app: App, ids: PatchIds & { path: string }, viewed: boolean): Promise<void> {
  const { repository, patch } = find(app, ids)
  await app.viewed.set(repository.diffs, patch, ids.path, viewed)
}

export function patchLink({ workspace }: App, { rid, id }: PatchIds): Promise<string> {
  return webLink(workspace.require(rid).profile.rad, rid, `/patches/${id}`)
}
