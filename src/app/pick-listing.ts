import { messageOf } from '../model/failure'
import { ridIn } from '../model/ids'
import { count } from '../model/text'
import { httpdRepositories, routedRepositories, storedRepositories, type Listing } from '../radicle/project'
import type { Rad } from '../radicle/rad'
import type { App } from './app'
import type { Choice } from './ui'

function toChoices(lists: readonly Listing[][]): Choice<Listing>[] {
  const merged = new Map<string, Listing>()
  for (const listing of lists.flat()) merged.set(listing.rid, { ...listing, ...merged.get(listing.rid) })
  const rank = ({ local, name, seeds = 0 }: Listing) =>
    Number(local ?? false) * 2e6 + Number(name !== undefined) * 1e6 + seeds
  return [...merged.values()]
    .sort((a, b) => rank(b) - rank(a))
    .map((value) => ({
      value,
      icon: 'repo',
      label: value.name ?? value.rid,
      description: [
        value.name !== undefined && value.rid,
        value.seeds !== undefined && count(value.seeds, 'seed'),
        value.local && 'on this device',
      ]
        .filter(Boolean)
        .join(' · '),
      detail: value.description,
    }))
}

/** A repository to clone: one in storage, one that the node or the configured server knows, or any id. */
export async function chooseListing({ ui, settings }: App, rad: Rad): Promise<Listing> {
  const orNone = (source: string) => (error: unknown) => {
    ui.warn(`The list is incomplete, since ${source} could not be read. ${messageOf(error)}`)
    return []
  }
  const endpoint = settings.get('advanced.httpApiEndpoint').trim()
  const remote = endpoint === '' ? undefined : httpdRepositories(endpoint).catch(orNone(endpoint))
  const local = await Promise.all([
    storedRepositories(rad).catch(orNone('Radicle’s storage on this device')),
    routedRepositories(rad).catch(orNone('your node’s list of repositories')),
  ])
  const choices = toChoices(local)
  const typed = (text: string): Choice<Listing> | undefined => {
    const rid = ridIn(text)
    return rid === undefined
      ? undefined
      : (choices.find(({ value }) => value.rid === rid) ?? { value: { rid }, icon: 'repo-clone', label: rid })
  }
  return ui.chooseOrType(
    'Search, or paste a repository’s id or link',
    choices,
    typed,
    remote && { more: remote.then((more) => toChoices([...local, more])) },
  )
}
