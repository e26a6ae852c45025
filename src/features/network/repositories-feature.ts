import { existsSync, readdirSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, dirname, join } from 'node:path'
import * as vscode from 'vscode'
import type { App } from '../../app/app'
import { command, requireTrust } from '../../app/commands/handler'
import type { Operand } from '../../app/commands/operand'
import type { Choice } from '../../app/ui'
import type { Feature } from '../../editor/app'
import { choose, chooseOrType, input } from '../../editor/ask'
import { cancellable, inform, warn } from '../../editor/notify'
import { openFolder } from '../../editor/ui'
import { failedWith, Failure, messageOf } from '../../model/failure'
import { didOf, ridIn } from '../../model/ids'
import { descriptionProblem, nameProblem } from '../../model/network/identity'
import { count } from '../../model/text'
import { expandPath } from '../../radicle/locate'
import { storageDir } from '../../radicle/profile'
import { clone, httpdRepositories, routedRepositories, storedRepositories, type Listing } from '../../radicle/project'
import type { Rad } from '../../radicle/rad'
import * as pushing from '../../writing/pushing'
import { requireIdentity } from '../identity/identity-feature'
import { askForScope, ensureNodeRunning } from './node-feature'
import { askForSeed } from './seed-choice'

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

async function chooseListing(app: App, rad: Rad): Promise<Listing> {
  const orNone = (source: string) => (error: unknown) => {
    warn(`The list lacks the repositories of ${source}. ${messageOf(error)}`)
    return []
  }
  const endpoint = app.settings.get('advanced.httpApiEndpoint').trim()
  const remote = endpoint === '' ? undefined : httpdRepositories(endpoint).catch(orNone(endpoint))
  const local = await Promise.all([
    storedRepositories(rad).catch(orNone('your storage')),
    routedRepositories(rad).catch(orNone('your node’s routing table')),
  ])
  const choices = toChoices(local)
  const typed = (text: string): Choice<Listing> | undefined => {
    const rid = ridIn(text)
    return rid === undefined
      ? undefined
      : (choices.find(({ value }) => value.rid === rid) ?? { value: { rid }, icon: 'repo-clone', label: rid })
  }
  return chooseOrType(
    'Search, or paste a repository’s id or link',
    choices,
    typed,
    remote && { more: remote.then((more) => toChoices([...local, more])) },
  )
}

function cloneFolderProblem(text: string): string | undefined {
  try {
    const path = expandPath(text, process.env)
    return existsSync(path) && readdirSync(path).length > 0 ? 'That folder is not empty.' : undefined
  } catch {
    return 'Give the full path of a folder, or one that starts with ~.'
  }
}

/** Cloning a repository, and publishing one. */
export function repositoriesFeature(app: App): Feature {
  const cloneRepository = async (operand: Operand) => {
    const profile = await requireIdentity(app)
    const named = ridIn(operand.rid ?? operand.id ?? '')
    const { rid, name } = named === undefined ? await chooseListing(app, profile.rad) : { rid: named, name: undefined }
    const scope = await askForScope()
    const open = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath
    // The name is a peer's.
    const leaf = (name ?? rid.replace('rad:', '')).replace(/[^\p{L}\p{N}._-]/gu, '_').replace(/^\.+/, '_')
    const value = join(open === undefined ? homedir() : dirname(open), leaf)
    const folder = expandPath(
      await input({ prompt: 'The folder to clone into', value, problem: cloneFolderProblem }),
      process.env,
    )
    const env = await app.signer.unlock(profile)
    await ensureNodeRunning(app).catch((error: unknown) => {
      if (!existsSync(storageDir(profile.rad.home, rid))) throw error
    })
    const cloneFrom = (seed?: string) =>
      cancellable(`Cloning ${name ?? rid}`, (signal) =>
        clone(profile.rad, { rid, folder, scope, seed }, { env, signal }),
      )
    const wasNotFetched = (error: unknown) =>
      failedWith(error, 'rejected') && !existsSync(storageDir(profile.rad.home, rid))
    await cloneFrom().catch(async (error: unknown) => {
      if (!wasNotFetched(error)) throw error
      app.log.info(`Could not clone ${rid} without a seed: ${messageOf(error)}`)
      const seed = await askForSeed(
        profile.rad,
        'No known seed gave it. A private repository is found only through a seed that has it',
      )
      await cloneFrom(seed).catch((cause: unknown) => {
        if (!wasNotFetched(cause)) throw cause
        const cure = `If it is private, a delegate must first allow you, ${didOf(profile.nid)}.`
        throw new Failure('rejected', `The seed did not give it. ${cure} ${messageOf(cause)}`, { cause })
      })
    })
    inform(`Cloned into ${folder}.`, {
      Open: () => openFolder(folder, false),
      'Open in New Window': () => openFolder(folder, true),
    })
  }

  const publishRepository = async (operand: Operand) => {
    requireTrust(app)
    const profile = await requireIdentity(app)
    const unpublished = (app.workspace.copies.value ?? []).filter(
      ({ head, root }) => !head.value?.remote && [undefined, root].includes(operand.root),
    )
    const [first, second] = unpublished
    if (!first) throw new Failure('invalid', 'No git repository that is not on Radicle yet is open in this window.')
    const copy = second
      ? await choose(
          'Publish which repository?',
          unpublished.map((value) => ({ value, label: value.root })),
        )
      : first
    await copy.refresh()
    const { commit, branch } = copy.head.value ?? {}
    if (commit === undefined || branch === undefined)
      throw new Failure('invalid', 'Make a first commit, and check out the branch that is to be the default.')
    const name = await input({
      title: 'Publish (1/3)',
      prompt: 'The repository’s name',
      value: basename(copy.root),
      problem: nameProblem,
    })
    const description = await input({
      title: 'Publish (2/3)',
      prompt: 'A description, if you like',
      problem: descriptionProblem,
    })
    const visibility = await choose<'public' | 'private'>(
      `Who may have it? ${branch} becomes the default branch`,
      [
        { value: 'private', icon: 'lock', label: 'Private', detail: 'Only you, and peers you allow later' },
        {
          value: 'public',
          icon: 'globe',
          label: 'Public',
          detail: 'Anyone. Once peers have fetched it, that cannot be taken back',
        },
      ],
      'Publish (3/3)',
    )
    const signing = await app.signer.unlock(profile)
    await cancellable(`Publishing ${name}`, (signal) =>
      pushing.publishRepository(
        profile,
        copy,
        { name, description, defaultBranch: branch, visibility, commit },
        { signing, signal },
      ),
    )
    await copy.refresh()
  }

  return {
    commands: {
      clone: command('clone the repository', cloneRepository),
      publish: command('publish the repository', publishRepository),
    },
  }
}
